using Stressloop.Hal;

namespace Stressloop.Controller.Law;

/// <summary>The feedback of a step that prescribes a motion: which loop it is under, how that begins, and whether its sensor can be believed.</summary>
internal struct MotionControl
{
    // The most that the guess "it is still elastic" may cost if it is wrong, as a strain.
    private const double MostHeadStart = 2e-4;

    private Tracker tracker;
    private ExtensometerWatch extensometer;

    /// <summary>It stays until the next start.</summary>
    public bool HasLostTheExtensometer { get; private set; }

    public readonly double SwingMm => tracker.SwingMm;

    public readonly double TravelMm => tracker.TravelMm;

    /// <summary>Begins from the measured state, so that the error is zero.</summary>
    public void Begin(MotionLoop loop, LawPlan plan, in Sequencer sequencer, in RigReading reading)
    {
        var (recipe, index) = (plan.Recipe!, sequencer.StepIndex);

        // A specimen that has just been touched is elastic, so most of the travel will go into the frame.
        double headStartMmS = 0;
        if (loop.LeavesOutTheFrame && recipe.Steps[index].Kind == StepKind.StrainRate && index > 0 && recipe.Steps[index - 1].Kind == StepKind.Touch)
        {
            var specimen = recipe.Specimen;
            double frameOverSpecimen = specimen.FrameMmPerMpa / (specimen.Compliance(sequencer.Stretch) - specimen.FrameMmPerMpa);
            headStartMmS = Math.Min(sequencer.VelocityMmS * frameOverSpecimen, MostHeadStart * specimen.LengthMm * loop.GainPerS);
        }

        tracker = new Tracker(loop.Measure(reading, plan.Driven), headStartMmS);
        extensometer = new ExtensometerWatch(LengthsOf(loop, plan, reading));
    }

    /// <summary>What to add to the step's velocity, for all driven rams together.</summary>
    public double Step(MotionLoop loop, LawPlan plan, in Sequencer sequencer, in RigReading reading, in Progress progress)
    {
        HasLostTheExtensometer |= loop.LengthPerGauge is not null && extensometer.Fails(LengthsOf(loop, plan, reading));
        var kind = plan.Recipe!.Steps[sequencer.StepIndex].Kind;
        if (HasLostTheExtensometer)
            return 0;
        if (kind == StepKind.Move)
            tracker.Slow(sequencer.VelocityMmS);
        return kind is StepKind.Move or StepKind.Cycles
            ? tracker.KeepPath(loop, progress, sequencer.OffsetMm, sequencer.IsBlending, plan.PeriodS)
            : tracker.KeepRate(loop, progress, sequencer.VelocityMmS, plan.PeriodS);
    }

    private static Lengths LengthsOf(MotionLoop loop, LawPlan plan, in RigReading reading)
    {
        double loadMpa = plan.Driven.Mean(reading.StressMpa);
        double deflectionMm = (plan.Recipe!.Specimen.FrameMmPerMpa * loadMpa) + (plan.Recipe.SeatingMm?.At(loadMpa) ?? 0);
        return new Lengths(loop.Measure(reading, plan.Driven), plan.Driven.Sum(reading.PositionMm), deflectionMm);
    }
}
