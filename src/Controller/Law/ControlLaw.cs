using Stressloop.Hal;

namespace Stressloop.Controller.Law;

/// <summary>w = w* − k (p − p*) at each driven end. It is deterministic, allocates nothing, and leaves limits to the output gate.</summary>
public sealed class ControlLaw(LawPlan plan)
{
    private LawPlan plan = plan;

    /// <summary>The stress that the law aims at in this cycle, in the units of the readings.</summary>
    public double TargetMpa => plan.TargetStressMpa;

    /// <summary>The gain in force in this cycle.</summary>
    public Ends GainMmSPerMpa => plan.GainMmSPerMpa;

    /// <summary>Whether the specimen should be carrying load, so that a sudden loss of it is a fault.</summary>
    public bool ExpectsLoad { get; private set; }

    /// <summary>The index of the recipe step in force.</summary>
    public int StepIndex { get; private set; }

    /// <summary>Whether the recipe has run to its end.</summary>
    public bool Finished { get; private set; }

    /// <summary>Forgets the past and begins from the measured state.</summary>
    public void Start(in RigReading reading) => (ExpectsLoad, StepIndex, Finished) = (true, 0, false);

    /// <summary>The velocity wanted now. <paramref name="applied"/> is what the gate let through in the cycle before.</summary>
    public Ends Step(in RigReading reading, double elapsedS, Ends applied)
    {
        var error = Ends.Both(plan.TargetStressMpa) - reading.StressMpa;
        return new Ends(plan.GainMmSPerMpa.Left * error.Left, plan.GainMmSPerMpa.Right * error.Right).Only(plan.Driven);
    }

    /// <summary>Takes new gains and a new target between two cycles.</summary>
    public void Retune(LawPlan next) => plan = next;
}
