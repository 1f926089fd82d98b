using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Controller.Tests.Cycle;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>
/// A cycle on a small press with one ram: a delay, a lag, a spring, and a specimen that flows viscously above its yield stress. The
/// properties are the faults that it can have.
/// </summary>
internal sealed class Stroke
{
    public const double GapMm = 2.2, TouchMmS = 0.3, TargetMpa = 65;
    private const double T = Bench.PeriodS, MmPerMpa = 4e-4, YieldMpa = 30, FlowMmSPerMpa = 0.07;

    private readonly Queue<double> underWay = new();
    private readonly Random random = new(1);
    private RigReading sample;
    private RigCommand command;
    private int cycles, enabledCycles;

    public Stroke(ControlPlan? plan = null, Fault withoutTrip = Fault.None) => Cycle = new ControlCycle(plan ?? PlanOf(Usual), withoutTrip);

    public static RecipeStep Approach { get; } = new(StepKind.Approach, new StepEnd(PositionMm: 2, Contact: true)) { VelocityMmS = 5 };

    public static RecipeStep Touch { get; } = new(StepKind.Touch, new StepEnd(Contact: true)) { VelocityMmS = TouchMmS, MaxTravelMm = 1.2 };

    public static RecipeStep Ramp { get; } = new(StepKind.Ramp, new StepEnd(Blended: true)) { StressMpa = Polyline.Level(TargetMpa), BlendS = 1 };

    public static RecipeStep Hold { get; } = new(StepKind.Hold, new StepEnd(FormedMm: 4)) { StressMpa = Polyline.Level(TargetMpa), BlendS = 0.1 };

    public static RecipeStep Unload { get; } = new(StepKind.Unload, new StepEnd(Blended: true)) { StressMpa = Polyline.Level(0.75), BlendS = 0.3 };

    public static RecipeStep Retract { get; } = new(StepKind.Retract, new StepEnd(DistanceMm: 1)) { VelocityMmS = -5 };

    public static RecipeStep[] Usual => [Approach, Touch, Ramp, Hold, Unload, Retract];

    public ControlCycle Cycle { get; set; }

    public double ContactMm { get; set; } = GapMm;

    public bool Flows { get; init; } = true;

    public double StiffnessFactor { get; init; } = 1;

    public double ZeroMpa { get; set; }

    public double NoiseMpa { get; init; }

    public double HumMpa { get; init; }

    /// <summary>Added to the next sample only.</summary>
    public double SpikeMpa { get; set; }

    /// <summary>Likewise.</summary>
    public double PositionSpikeMm { get; set; }

    public double PositionZeroMm { get; init; }

    public int CyclesPerSample { get; set; } = 1;

    public int DelayCycles { get; init; } = 1;

    public double DriveGain { get; set; } = 1;

    public double TopSpeedMmS { get; set; } = double.PositiveInfinity;

    /// <summary>The cycles from the enable until the drive follows.</summary>
    public int EnablingCycles { get; init; }

    public bool ReportsItsState { get; init; } = true;

    public double PositionMm { get; set; }

    public double VelocityMmS { get; private set; }

    public double FormedMm { get; private set; }

    public double StressMpa => Math.Max(0, PositionMm - ContactMm - FormedMm) * StiffnessFactor / MmPerMpa;

    public double PeakMpa { get; set; }

    /// <summary>The ram's speed when it last came to bear on the specimen.</summary>
    public double ImpactMmS { get; private set; }

    public double CommandMmS => command.VelocityMmS.Left;

    public static RecipeStep AtRate(double ratePerS, StepEnd until) => new(StepKind.StrainRate, until) { StrainRatePerS = ratePerS };

    public static ControlPlan PlanOf(RecipeStep[] steps, double? gapMm = GapMm) => Bench.Plan with
    {
        ReactionS = 5e-3,
        Limits = new Limits(StressMpa: 180, VelocityMmS: 50, AccelerationMmS2: 5000, StrokeMm: 12),
        Law = new LawPlan(DrivenEnds.Left, TargetMpa, new Ends(0.03, 0))
        {
            Recipe = new RecipePlan(steps, new Workpiece(15, false, MmPerMpa, 0), TrueStress: false, ContactMpa: 3) { GapMm = gapMm },
            Margins = new StabilityMargins(Gain: 3, DelayS: 0.005),
        }.Sampled(T, 1.5, 0),
        Monitors = Bench.Plan.Monitors with
        {
            StaleS = 0.1,
            MaxMissedCycles = 100,
            FrozenS = double.PositiveInfinity,
            LeastLoadMpa = 3,
            LeastMmPerMpa = MmPerMpa,
            StiffnessTolerance = 0.2,
            StiffnessFromMpa = 3,
            SteepestMpaPerMm = 4 / MmPerMpa,
        },
    };

    public Stroke Start()
    {
        Until(() => Cycle.State == ControlState.Ready);
        Step(new OperatorInput(Buttons.Start));
        return this;
    }

    /// <summary>Runs until the condition holds, which must be before a trip and within 20 s.</summary>
    public Stroke Until(Func<bool> condition)
    {
        for (int i = 0; !condition(); i++)
        {
            Assert.True(i < 20_000 && Cycle.Fault == Fault.None, $"{Cycle.State} in step {Cycle.StepIndex}, {Cycle.Fault}");
            Step();
        }

        return this;
    }

    public Stroke ToRest() => Until(() => Cycle.State is ControlState.Ready or ControlState.Tripped).Run(100);

    public Stroke Run(int count, OperatorInput input = default)
    {
        for (int i = 0; i < count; i++)
            Step(input);
        return this;
    }

    public void Step(OperatorInput input = default, int missed = 0)
    {
        for (int i = 0; i < missed; i++)
            Move();
        if (cycles % CyclesPerSample == 0)
        {
            double gauss = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
            double readMpa = StressMpa + ZeroMpa + SpikeMpa + (NoiseMpa * gauss) + (HumMpa * Math.Sin(Math.Tau * 50 * T * cycles));
            var position = new Ends(PositionMm + PositionZeroMm + PositionSpikeMm, 0);
            sample = new RigReading(Ends.Both(readMpa), position, true, true, (ushort)(sample.SampleCounter + 1));
            (SpikeMpa, PositionSpikeMm) = (0, 0);
        }

        var reading = sample with { AwaitsEnable = ReportsItsState && enabledCycles < EnablingCycles };
        command = Cycle.Step(new CycleInput(cycles * 1_000_000L, RigStatus.Ok, reading, input, MissedCycles: missed));
        Move();
    }

    private void Move()
    {
        (cycles, enabledCycles) = (cycles + 1, command.Enable ? enabledCycles + 1 : 0);
        underWay.Enqueue(enabledCycles > EnablingCycles ? Math.Min(DriveGain * CommandMmS, TopSpeedMmS) : 0);
        VelocityMmS += ((underWay.Count > DelayCycles ? underWay.Dequeue() : 0) - VelocityMmS) * (1 - Math.Exp(-1.0 / 3));
        ImpactMmS = StressMpa == 0 && VelocityMmS > 0 ? VelocityMmS : ImpactMmS;
        PositionMm += VelocityMmS * T;
        FormedMm += Flows ? T * FlowMmSPerMpa * Math.Max(0, StressMpa - YieldMpa) : 0;
        PeakMpa = Math.Max(PeakMpa, StressMpa);
    }
}
