using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Law;

/// <summary>
/// Ends a step on its measured conditions: confirmed on new samples, so that no single one ends it, and so far ahead that the rams arrive at the end
/// as they finish braking. What is left of the way when it is confirmed sets how long they brake.
/// </summary>
internal struct StepEnding
{
    /// <summary>The strain that gentle braking may take. A faster step brakes harder, to keep its rate for longer.</summary>
    internal const double StrainOfBraking = 0.005;

    /// <summary>The machine's spring cannot form more than the step would have in this time, so a slow step is not cut short for it.</summary>
    internal const double RelaxingS = 0.01;

    /// <summary>After the last step the gate brakes at once, with no fade to use up what is left. So that step ends this much later.</summary>
    internal const double CyclesWithoutAFade = 1.5;

    // A position has little noise, and every sample of waiting is travel.
    private const int SamplesToConfirmATravel = 2;

    private int samplesPastTheTravel;
    private Confirmation stress;

    public readonly bool IsConfirming => samplesPastTheTravel + stress.Samples > 0;

    /// <summary>The time in which rams of this speed change to the next step's, if nothing says otherwise.</summary>
    public static double BrakingS(RecipePlan recipe, double speedMmS, bool isGentle)
    {
        double gentleS = isGentle ? Math.Min(ControlLaw.TransferS, 2 * StrainOfBraking * recipe.Specimen.LengthMm / speedMmS) : 0;
        return Math.Max(gentleS, speedMmS * recipe.Stopping.SecondsPerMmS);
    }

    /// <param name="leftMm">The travel that is left to the nearest of the step's ends.</param>
    /// <param name="ahead">The rams' momentum toward it.</param>
    /// <param name="brakingS">The least time in which they brake.</param>
    /// <returns>The time in which they are to brake, once the end is confirmed; null until then.</returns>
    public double? EndsOnTravel(double leftMm, in Momentum ahead, double brakingS)
    {
        // The command of the cycle that ends a step is still the old one, and the fade takes it to the new one in a straight line.
        double brakingMm = leftMm - ahead.ComingMm();
        bool isDue = brakingMm <= ahead.SpeedMmS * ((brakingS / 2) + (SamplesToConfirmATravel * ahead.PeriodS));
        samplesPastTheTravel = isDue ? samplesPastTheTravel + 1 : 0;
        return samplesPastTheTravel < SamplesToConfirmATravel ? null : ahead.SpeedMmS > 0 ? Math.Max(0, 2 * brakingMm / ahead.SpeedMmS) : brakingS;
    }

    /// <param name="levelMpa">The reading at which the step ends.</param>
    /// <param name="elasticMpaPerMm">How steeply the stress rises while the specimen is elastic.</param>
    /// <param name="ahead">The rams' momentum.</param>
    /// <param name="brakingS">The time in which they will brake.</param>
    /// <param name="evidence">A new sample.</param>
    public bool EndsOnStress(double levelMpa, double elasticMpaPerMm, in Momentum ahead, double brakingS, in Evidence evidence)
    {
        // A flowing metal's stress falls as soon as the rams slow down, so only an elastic one rises on.
        double slopeMpaPerMm = evidence.SlopeMpaPerMm >= elasticMpaPerMm / 2 ? evidence.SlopeMpaPerMm : 0;
        double comingMm = ahead.UnderWayMm + (ahead.SpeedMmS * ((brakingS / 2) + (Confirmation.LeastSamples * ahead.PeriodS)));
        return stress.Add(evidence.LoadMpa + (slopeMpaPerMm * comingMm) - levelMpa, evidence.NoiseMpa);
    }
}
