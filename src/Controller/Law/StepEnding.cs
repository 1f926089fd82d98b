using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Law;

/// <summary>Confirms a step's measured conditions on new samples, so that no single one ends it.</summary>
internal struct StepEnding
{
    // A position has little noise, and every sample of waiting is travel.
    private const int SamplesToConfirmATravel = 2;

    private int samplesPastTheTravel;
    private Confirmation stress;

    public readonly bool IsConfirming => samplesPastTheTravel + stress.Samples > 0;

    /// <param name="until">The step's conditions.</param>
    /// <param name="hasTravelled">Whether this sample meets one on position, distance or strain.</param>
    /// <param name="measurePerReading">What turns the load into the recipe's measure of stress.</param>
    /// <param name="evidence">This cycle's reading.</param>
    public bool IsConfirmed(in StepEnd until, bool hasTravelled, double measurePerReading, in Evidence evidence)
    {
        if (!evidence.IsFresh)
            return false;
        samplesPastTheTravel = hasTravelled ? samplesPastTheTravel + 1 : 0;
        return samplesPastTheTravel >= SamplesToConfirmATravel
            || (until.StressMpa is { } levelMpa && stress.Add(evidence.LoadMpa - (levelMpa / measurePerReading), evidence.NoiseMpa))
            || (until.Contact && evidence.Contact is not null);
    }
}
