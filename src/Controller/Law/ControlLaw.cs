using Stressloop.Hal;

namespace Stressloop.Controller.Law;

/// <summary>
/// At each driven end, w = w* + k (p* − f) + I, where f is the filtered reading and I integrates the ends' mean error. A recipe supplies p*
/// and the feed-forward w*, and a schedule k and k_i. Without those, a filter or an integrator, it is the paper's w = −k (p − p*).
/// It is deterministic, allocates nothing, and leaves limits to the output gate.
/// </summary>
public sealed class ControlLaw(LawPlan plan)
{
    /// <summary>The time in which the difference between two steps' commands fades.</summary>
    public const double HandoverS = 0.02;

    /// <summary>The largest multiple of the feed-forward that the integrator carries along when the feed-forward changes.</summary>
    private const double MostCarried = 3;

    private LawPlan plan = plan;
    private Sequencer sequencer;
    private Ends filteredMpa, wantedMmS, handoverMmS;
    private double integralMmS, flowMmS, handoverLeftS;
    private bool handOver;

    /// <summary>The stress that the law aims at in this cycle, in the units of the readings. Under velocity control it is the reading.</summary>
    public double TargetMpa => plan.Recipe is null ? plan.TargetStressMpa : sequencer.TargetMpa;

    /// <summary>The gain in force in this cycle.</summary>
    public Ends GainMmSPerMpa { get; private set; } = plan.GainMmSPerMpa;

    /// <summary>Whether the specimen should be carrying load, so that a sudden loss of it is a fault.</summary>
    public bool ExpectsLoad { get; private set; }

    /// <summary>The index of the recipe step in force.</summary>
    public int StepIndex => sequencer.StepIndex;

    /// <summary>Whether the recipe has run to its end.</summary>
    public bool Finished => sequencer.Finished;

    /// <summary>The true plastic strain as reckoned from the rams' travel; 0 without a recipe. It is for display.</summary>
    public double Strain => plan.Recipe?.Specimen.Strain(sequencer.FormedMm) ?? 0;

    /// <summary>What turns a reading or <see cref="TargetMpa"/> into the recipe's measure of stress: h/h₀ for true stress, otherwise 1.</summary>
    public double MeasurePerReading => plan.Recipe is { TrueStress: true } ? plan.Recipe.Specimen.Stretch(sequencer.FormedMm) : 1;

    private int Rams => plan.Driven == DrivenEnds.Both ? 2 : 1;

    /// <summary>Forgets the past and begins from the measured state.</summary>
    public void Start(in RigReading reading)
    {
        (filteredMpa, wantedMmS) = (reading.StressMpa, Ends.Zero);
        (integralMmS, flowMmS, handoverLeftS) = (0, 0, 0);
        (ExpectsLoad, handOver) = (plan.Recipe is null, true);
        if (plan.Recipe is { } recipe)
            sequencer.Start(recipe, Sum(reading.PositionMm), Mean(filteredMpa));
    }

    /// <summary>The velocity wanted now.</summary>
    /// <param name="reading">This cycle's sample.</param>
    /// <param name="elapsedS">
    /// The time since the last step, which is the recipe's clock. Filter and integrator move one period whatever it is, so that missed
    /// cycles cannot raise their gain.
    /// </param>
    /// <param name="applied">What the gate let through in the cycle before.</param>
    public Ends Step(in RigReading reading, double elapsedS, Ends applied)
    {
        filteredMpa = plan.FilterMemory > 0 ? reading.StressMpa + (plan.FilterMemory * (filteredMpa - reading.StressMpa)) : reading.StressMpa;
        wantedMmS = (plan.Recipe is { } recipe ? Follow(recipe, Sum(reading.PositionMm), elapsedS, applied) : Feedback(applied)).Only(plan.Driven);
        return wantedMmS;
    }

    /// <summary>Takes new gains and a new target between two cycles. The caller has checked <see cref="LawPlan.CanReplace"/>.</summary>
    public void Retune(LawPlan next)
    {
        if (plan.Recipe is { } before && next.Recipe is { } recipe)
            sequencer.Retune(before, recipe);
        (plan, handOver) = (next, true);
    }

    private Ends Follow(RecipePlan recipe, double positionMm, double elapsedS, Ends applied)
    {
        handOver |= sequencer.Advance(recipe, positionMm, Mean(filteredMpa), elapsedS);
        var step = recipe.Steps[StepIndex];
        ExpectsLoad = !Finished && !step.IsFreeTravel() && step.Kind != StepKind.Unload && TargetMpa > recipe.ContactMpa;
        if (Finished)
            return Ends.Zero;

        var command = Ends.Both(sequencer.VelocityMmS / Rams);
        FeedForward((plan.FeedForward?.At(sequencer.FormedMm, TargetMpa * sequencer.Stretch) ?? 0) / Rams);
        if (step.StressMpa is not null)
        {
            command += Ends.Both(flowMmS) + Feedback(applied);
        }
        else
        {
            // The integrator shadows a prescribed flow, so that stress control can take over from it.
            GainMmSPerMpa = Ends.Zero;
            integralMmS = step.IsFreeTravel() ? 0 : Mean(applied) - flowMmS;
        }

        return command + Handover(command, applied, elapsedS);
    }

    // A metal that is some per cent softer than its model flows faster by a factor, not by a sum. So what the integrator has learnt
    // grows and shrinks with the feed-forward. At a frozen point the feed-forward stands still, and this adds nothing.
    private void FeedForward(double nextMmS)
    {
        if (flowMmS > 0)
            integralMmS += Math.Clamp(integralMmS / flowMmS, -1, MostCarried) * (nextMmS - flowMmS);
        flowMmS = nextMmS;
    }

    private Ends Feedback(Ends applied)
    {
        var (gain, integralGain) = plan.Schedule?.At(Rams * (flowMmS + integralMmS) / TargetMpa)
            ?? new Gains(plan.GainMmSPerMpa, plan.IntegralGainMmS2PerMpa);
        var error = Ends.Both(TargetMpa) - filteredMpa;
        double meanError = Mean(error);

        // Anti-windup: while the gate holds the command back, the integrator does not push further that way.
        bool heldBack = Mean(wantedMmS - applied) * meanError > 0;
        if (integralGain == 0)
            integralMmS = 0;
        else if (!heldBack)
            integralMmS += plan.PeriodS * integralGain * meanError;

        GainMmSPerMpa = gain;
        return new Ends(gain.Left * error.Left, gain.Right * error.Right) + Ends.Both(integralMmS);
    }

    // A new step or plan begins with the velocity that the rams have. The difference fades by the clock, so it is no feedback.
    private Ends Handover(Ends command, Ends applied, double elapsedS)
    {
        handoverLeftS = Math.Max(0, handoverLeftS - elapsedS);
        if (handOver)
            (handoverMmS, handoverLeftS, handOver) = (applied - command, HandoverS, false);
        return handoverLeftS / HandoverS * handoverMmS;
    }

    private double Sum(Ends values)
    {
        var driven = values.Only(plan.Driven);
        return driven.Left + driven.Right;
    }

    private double Mean(Ends values) => Sum(values) / Rams;
}
