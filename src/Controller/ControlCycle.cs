using Stressloop.Controller.Law;
using Stressloop.Controller.Trips;
using Stressloop.Hal;

namespace Stressloop.Controller;

/// <summary>
/// One cycle of the controller: plausibility, trips, state machine, law, gate. It has no clock, thread or device and allocates nothing, so
/// the same code runs beside a press, on a virtual clock and in a replay.
/// </summary>
public sealed class ControlCycle
{
    /// <summary>How long the step that a new law would give the command takes to fade in.</summary>
    public const double RetuneFadeS = 0.05;

    private readonly ControlPlan plan;
    private readonly ControlLaw law;
    private readonly OutputGate gate;
    private readonly Fault ignored;
    private CycleMemory memory;

    /// <param name="plan">The limits, the trips and the first law.</param>
    /// <param name="withoutTrip">For test benches, which show that each trip matters by taking it out. No config reaches this.</param>
    public ControlCycle(ControlPlan plan, Fault withoutTrip = Fault.None)
    {
        this.plan = plan;
        law = new ControlLaw(plan.Law);
        gate = new OutputGate(plan.Limits, plan.PeriodS, plan.ReactionS);
        ignored = withoutTrip;
    }

    public ControlState State => memory.Machine.State;

    /// <summary>The first cause of the present trip.</summary>
    public Fault Fault => memory.Machine.Fault;

    /// <summary>What is wrong in this very cycle: while idle, the reason for not being ready.</summary>
    public Fault Obstacle { get; private set; }

    /// <summary>The newest reading that could be trusted.</summary>
    public RigReading Reading => memory.Link.Reading;

    /// <summary>The velocity asked of the gate in this cycle.</summary>
    public Ends WantedMmS => memory.Wanted;

    public double TargetMpa => law.TargetMpa;

    public Ends GainMmSPerMpa => law.GainMmSPerMpa;

    public int StepIndex => law.StepIndex;

    /// <summary>Whether the last start ran its recipe to the end.</summary>
    public bool Finished => law.Finished;

    /// <summary>What turns a reading or the target into the recipe's measure of stress.</summary>
    public double MeasurePerReading => law.MeasurePerReading;

    /// <summary>The true plastic strain that the recipe reckons with.</summary>
    public double Strain => law.Strain;

    /// <summary>All that the cycle remembers. Another cycle with the same plan, given this, carries on exactly as this one does.</summary>
    public CycleMemory Memory
    {
        get => memory with { Law = law.Memory };
        set => (memory, law.Memory) = (value, value.Law);
    }

    // The law and the trips reckon in the rams' velocity, which a compensated command is not. A command that the gate left alone gives back
    // exactly what was wanted, so that rounding does not pass for a limit.
    private Ends Expected =>
        plan.Compensation is not { } drives || memory.Applied == Ends.Zero ? memory.Applied
        : memory.Applied == drives.Command(memory.Wanted).Only(plan.Law.Driven) ? memory.Wanted
        : drives.Velocity(memory.Applied).Only(plan.Law.Driven);

    public RigCommand Step(in CycleInput input)
    {
        double elapsedS = memory.HasRun ? Math.Max(0, input.TimeNs - memory.TimeNs) * 1e-9 : plan.PeriodS;
        (memory.HasRun, memory.TimeNs) = (true, input.TimeNs);

        var (before, expected) = (State, Expected);
        Obstacle = FindFaults(input, expected, elapsedS).Without(ignored).First;
        memory.Machine.Advance(Obstacle, input.Operator.Buttons, memory.Applied == Ends.Zero, law.Finished);
        if (before == ControlState.Ready && memory.Machine.AllowsMotion)
            BeginMotion();

        memory.Wanted = State switch
        {
            ControlState.Running => AskLaw(expected, elapsedS),
            ControlState.Jogging => LimitJog(input.Operator.JogMmS),
            _ => Ends.Zero,
        };
        memory.Applied = memory.Machine.AllowsMotion ? PassGate(expected, elapsedS) : Ends.Zero;
        bool wasReset = before == ControlState.Tripped && State != ControlState.Tripped;
        return new RigCommand(memory.Applied, memory.Machine.AllowsMotion, ++memory.Heartbeat, wasReset);
    }

    /// <summary>Takes a new law between two cycles. The command fades over to it; limits and trips stay as they are.</summary>
    public void Retune(LawPlan next)
    {
        law.Retune(next);
        memory.Retuned = true;
        memory.Motion.ForgetSwings();
    }

    private FaultSet FindFaults(in CycleInput input, Ends expected, double elapsedS)
    {
        var faults = memory.Link.Check(input, elapsedS, expected, plan.Trips);
        if (!memory.Machine.AllowsMotion)
            return faults;
        var aim = State == ControlState.Running ? new Aim(law.TargetMpa, law.ExpectsLoad, law.StepIndex) : (Aim?)null;
        var motion = new Motion(Reading, memory.Link.IsFresh, memory.Wanted, expected, elapsedS, aim);
        return faults | memory.Motion.Check(input, motion, plan) | FaultSet.When(aim is not null && law.SearchFailed, Fault.NoContact);
    }

    private void BeginMotion()
    {
        memory.Motion = new MotionTrips(Reading);
        (memory.Retuned, memory.FadeLeftS) = (false, 0);
        if (State == ControlState.Running)
            law.Start(Reading);
    }

    // The difference between the old law's command and the new one's fades by the clock, so it is no feedback and needs no certificate.
    private Ends AskLaw(Ends expected, double elapsedS)
    {
        // The law must not take the fade for a limit that holds it back, or it would stop integrating.
        var applied = memory.FadeLeftS > 0 ? memory.LawWanted + (expected - memory.Wanted) : expected;
        memory.LawWanted = law.Step(Reading, elapsedS, applied);
        memory.FadeLeftS = Math.Max(0, memory.FadeLeftS - elapsedS);
        if (memory.Retuned)
            (memory.Retuned, memory.Bump, memory.FadeLeftS) = (false, expected - memory.LawWanted, RetuneFadeS);
        return memory.FadeLeftS > 0 ? memory.LawWanted + (memory.FadeLeftS / RetuneFadeS * memory.Bump) : memory.LawWanted;
    }

    private Ends LimitJog(Ends jog)
    {
        // Clamping would turn an infinity into full speed; the gate must see it.
        double most = plan.JogVelocityMmS;
        return jog.IsFinite() ? new Ends(Math.Clamp(jog.Left, -most, most), Math.Clamp(jog.Right, -most, most)).Only(plan.Law.Driven) : jog;
    }

    // The limits hold for the rams' velocity and for the command alike, so a compensated command meets the gate on both sides.
    private Ends PassGate(Ends expected, double elapsedS)
    {
        if (plan.Compensation is not { } drives || State == ControlState.Stopping)
            return Pass(memory.Wanted, memory.Applied, elapsedS);
        var velocity = Pass(memory.Wanted, expected, elapsedS);
        return memory.Machine.AllowsMotion ? Pass(drives.Command(velocity).Only(plan.Law.Driven), memory.Applied, elapsedS) : Ends.Zero;
    }

    private Ends Pass(Ends wanted, Ends last, double elapsedS)
    {
        bool valid = gate.TryPass(wanted, last, Reading.StressMpa, memory.Link.PositionMm, elapsedS, out var allowed);
        if (!valid && ignored != Fault.InvalidCommand)
            memory.Machine.Trip(Fault.InvalidCommand);
        return allowed;
    }
}
