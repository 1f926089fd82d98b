using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Cycle;

/// <summary>A cycle on a virtual clock, with rams that follow at once and a stress that the test dictates.</summary>
internal sealed class Bench(ControlPlan? plan = null, Fault withoutTrip = Fault.None)
{
    public const double PeriodS = 1e-3;

    public static ControlPlan Plan { get; } = new(
        PeriodS,
        ReactionS: 2e-3,
        new Limits(StressMpa: 150, VelocityMmS: 50, AccelerationMmS2: 2000, StrokeMm: 100),
        JogVelocityMmS: 10,
        new MonitorSettings
        {
            StaleS = 0.0205,
            StressRangeMpa = 600,
            PositionRangeMm = 1000,
            MaxMissedCycles = 10,
            MissedForgivenPerCycle = 1,
            FrozenS = 0.2,
            FrozenStressMpa = 7,
            FrozenTravelMm = 1,
            DisagreementMpa = 14,
            DisagreementS = 0.1005,
            FollowingErrorMm = 0.1,
            FollowingWindowS = 0.3,
            LoadLeftShare = 0.25,
            LoadMemoryS = 0.1,
            LeastLoadMpa = 14,
            OscillationMpa = 14,
            OscillationWindowS = 0.1,
            MaxZeroMpa = 9,
            ClearMm = 0.04,
            GapToleranceMm = 0.45,
            GainTolerance = 0.1,
            SteepestMpaPerMm = 10,
        },
        new LawPlan(DrivenEnds.Both, 70, Ends.Both(1)));

    private long timeNs;

    public ControlCycle Cycle { get; } = new(plan ?? Plan, withoutTrip);

    public RigReading Reading { get; set; } = new(Ends.Both(65), Ends.Zero, StopCircuitClosed: true, DrivesReady: true, 0);

    public RigStatus Read { get; set; } = RigStatus.Ok;

    public RigStatus Written { get; set; } = RigStatus.Ok;

    /// <summary>The stress by the time; absent, it keeps its value apart from noise.</summary>
    public Func<double, Ends>? Stress { get; set; }

    public double NoiseMpa { get; set; } = 0.01;

    public bool CounterMoves { get; set; } = true;

    /// <summary>The rams' velocity as a multiple of the command.</summary>
    public double RamGain { get; set; } = 1;

    public RigCommand Command { get; private set; }

    public double TimeS => timeNs * 1e-9;

    public ControlState State => Cycle.State;

    public Bench Ready()
    {
        Run(2);
        Assert.Equal(ControlState.Ready, State);
        return this;
    }

    public Bench Running(int cycles = 50)
    {
        Ready().Step(Buttons.Start);
        Run(cycles);
        Assert.Equal(ControlState.Running, State);
        return this;
    }

    public RigCommand Step(Buttons buttons = Buttons.None, Ends jog = default, int missed = 0)
    {
        timeNs += (1 + missed) * 1_000_000L;
        Reading = Reading with
        {
            StressMpa = Stress?.Invoke(TimeS) ?? Reading.StressMpa,
            PositionMm = Reading.PositionMm + (RamGain * (1 + missed) * PeriodS * Command.VelocityMmS),
            SampleCounter = (ushort)(Reading.SampleCounter + (CounterMoves ? 1 : 0)),
        };
        var sensed = Reading with { StressMpa = Reading.StressMpa + Ends.Both(NoiseMpa * Math.Sin(timeNs)) };
        return Command = Cycle.Step(new CycleInput(timeNs, Read, sensed, new OperatorInput(buttons, jog), Written, missed));
    }

    public void Run(int cycles, Buttons buttons = Buttons.None, Ends jog = default)
    {
        for (int i = 0; i < cycles; i++)
            Step(buttons, jog);
    }

    /// <returns>How many cycles it took to trip; null if it did not.</returns>
    public int? RunUntilTrip(int cycles, int missedEach = 0)
    {
        for (int i = 1; i <= cycles; i++)
        {
            Step(missed: missedEach);
            if (State == ControlState.Tripped)
                return i;
        }

        return null;
    }
}
