using Stressloop.Controller.Law;
using Stressloop.Plant.Materials;

namespace Stressloop.Design.Forming;

/// <summary>
/// An instant of a stroke in which the rams do exactly what the recipe needs. Velocity and position are sums over the rams.
/// </summary>
/// <param name="Step">The index of the step in force.</param>
/// <param name="Flow">The state of the metal, with the stress that the mean specimen would have at that strain and rate.</param>
/// <param name="ReadingMpa">Force over the initial area.</param>
/// <param name="VelocityMmS">What the step takes.</param>
/// <param name="PositionMm">Where the rams are.</param>
/// <param name="DurationS">The time that this instant stands for.</param>
public readonly record struct Instant(
    int Step, OperatingPoint Flow, double ReadingMpa, double VelocityMmS, double PositionMm, double DurationS);

/// <summary>What a recipe demands of the press, whatever the controller: the stroke without lags, limits or control error.</summary>
public static class IdealStroke
{
    /// <summary>The design simulates every cycle of a recipe several times, so it must bound their number.</summary>
    public const int MaxCycles = 2_000_000;

    /// <summary>Just past the largest strain that a step may ask for.</summary>
    public const double MaxStrain = 2.95;

    private const double StrainPerInstant = 0.002;
    private const int CyclesPerInstant = 5;

    /// <summary>Follows the recipe to its end, or until it exceeds <see cref="MaxCycles"/> or <see cref="MaxStrain"/>.</summary>
    /// <param name="problem">The recipe and the mean specimen.</param>
    /// <param name="strength">The specimen's flow stress relative to the mean.</param>
    /// <param name="visit">Sees each instant in turn.</param>
    /// <returns>Whether the recipe ended.</returns>
    public static bool Follow(FormingProblem problem, double strength, Action<Instant> visit)
    {
        var (recipe, specimen) = (problem.Recipe, problem.Recipe.Specimen);
        var sequencer = default(Sequencer);
        double positionMm = 0, readingMpa = 0, formedMm = 0, durationS = 0;
        sequencer.Start(recipe, positionMm, readingMpa);
        for (double timeS = 0; timeS < MaxCycles * problem.PeriodS && specimen.Strain(formedMm) < MaxStrain; timeS += durationS)
        {
            // Under a strain rate the stress leaps here, and the sequencer would take the elastic give for flow and end a short step at once.
            bool leaps = recipe.Steps[sequencer.StepIndex].Kind == StepKind.StrainRate;
            double unknownGiveMm = leaps ? specimen.Compliance(specimen.Stretch(formedMm)) * (readingMpa - sequencer.TargetMpa) : 0;
            sequencer.Advance(recipe, positionMm - unknownGiveMm, readingMpa, durationS);
            if (sequencer.Finished)
                return true;
            var step = recipe.Steps[sequencer.StepIndex];
            double stretch = specimen.Stretch(formedMm), velocityMmS = sequencer.VelocityMmS;
            var flow = FlowIn(step, problem.Billet.Flow, specimen.Strain(formedMm), sequencer.TargetMpa * stretch / strength);
            durationS = Math.Min(CyclesPerInstant * problem.PeriodS, StrainPerInstant / flow.RatePerS);
            if (step.IsFreeTravel())
            {
                durationS = problem.PeriodS;
                positionMm += velocityMmS * durationS;
                readingMpa =
                    Math.Clamp((positionMm - problem.Billet.GapMm - formedMm) / specimen.Compliance(stretch), 0, recipe.ContactMpa);
            }
            else
            {
                double flowMmS = flow.FeedForwardMmS(specimen.LengthMm * stretch);
                velocityMmS = step.StressMpa is null ? flowMmS : velocityMmS + flowMmS;
                readingMpa = flow.StressMpa * strength / stretch;
                formedMm += flowMmS * durationS;
                positionMm = problem.Billet.GapMm + formedMm + (specimen.Compliance(stretch) * readingMpa)
                    + (recipe.SeatingMm?.At(readingMpa) ?? 0);
            }

            visit(new Instant(sequencer.StepIndex, flow, readingMpa, velocityMmS, positionMm, durationS));
        }

        return false;
    }

    private static OperatingPoint FlowIn(RecipeStep step, IFlowLaw law, double strain, double stressMpa) =>
        step.IsFreeTravel() ? OperatingPoint.AtStress(law, strain, 0)
        : step.StressMpa is null ? OperatingPoint.AtRate(law, strain, step.StrainRatePerS)
        : OperatingPoint.AtStress(law, strain, stressMpa);
}
