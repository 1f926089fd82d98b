namespace Stressloop.Controller.Law;

/// <summary>What the guards have made of this cycle's reading.</summary>
/// <param name="IsFresh">Whether it is a new sample.</param>
/// <param name="LoadMpa">The driven ends' mean, without the law's filter, which would spread a spike over several samples.</param>
/// <param name="NoiseMpa">Its standard deviation.</param>
/// <param name="Contact">Where the rams met the specimen, once that is sure.</param>
internal readonly record struct Evidence(bool IsFresh, double LoadMpa, double NoiseMpa, Onset? Contact);

/// <summary>Confirms a step's measured conditions on new samples, so that no single one ends it.</summary>
internal struct StepEnding
{
    // A position has little noise, and every sample of waiting is travel.
    private const int SamplesToConfirmATravel = 2;

    private int samplesPastTheTravel;
    private Confirmation stress;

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
