using Stressloop.Controller.Tests.Cycle;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Strokes;

public sealed class TripTests
{
    private static readonly Dictionary<string, (Fault Fault, int From, int To, Action<Bench> Cause)> Causes = new()
    {
        ["stop circuit opens"] = (Fault.EmergencyStop, 1, 1, b => b.Reading = b.Reading with { StopCircuitClosed = false }),
        ["drive drops out"] = (Fault.DriveNotReady, 1, 1, b => b.Reading = b.Reading with { DrivesReady = false }),
        ["stop circuit opens while another device is silent"] =
            (Fault.EmergencyStop, 1, 1, b => (b.Read, b.Reading) = (RigStatus.Timeout, b.Reading with { SawStopCircuitOpen = true })),
        ["drive drops out while another device is silent"] =
            (Fault.DriveNotReady, 1, 1, b => (b.Read, b.Reading) = (RigStatus.Timeout, b.Reading with { SawDriveFault = true })),
        ["link closes"] = (Fault.LinkLost, 1, 1, b => b.Read = RigStatus.LinkLost),
        ["link closes on writing"] = (Fault.LinkLost, 1, 1, b => b.Written = RigStatus.LinkLost),
        ["reads time out"] = (Fault.LinkLost, 21, 21, b => b.Read = RigStatus.Timeout),
        ["frames are corrupt"] = (Fault.LinkLost, 21, 21, b => b.Read = RigStatus.BadFrame),
        ["writes time out"] = (Fault.LinkLost, 21, 21, b => b.Written = RigStatus.Timeout),
        ["writes are refused"] = (Fault.DeviceError, 21, 21, b => b.Written = RigStatus.DeviceError),
        ["wire breaks"] = (Fault.SensorFault, 1, 1, b => b.Read = RigStatus.SensorFault),
        ["counter stands"] = (Fault.StaleReading, 21, 21, b => b.CounterMoves = false),
        ["stress is NaN"] = (Fault.ReadingOutOfRange, 1, 1, b => b.Stress = _ => new Ends(65, double.NaN)),
        ["stress is full scale"] = (Fault.ReadingOutOfRange, 1, 1, b => b.Stress = _ => new Ends(-600, 65)),
        ["position is infinite"] =
            (Fault.ReadingOutOfRange, 1, 1, b => b.Reading = b.Reading with { PositionMm = new Ends(double.PositiveInfinity, 0) }),
        ["overload"] = (Fault.StressLimit, 1, 1, b => b.Stress = _ => new Ends(65, 150.1)),
        ["overload the other way"] = (Fault.StressLimit, 1, 1, b => b.Stress = _ => new Ends(-150.1, 65)),
        ["stroke runs out"] = (Fault.StrokeLimit, 19_000, 21_000, _ => { }
        ),
        ["specimen breaks"] = (Fault.LoadLost, 3, 3, b => b.Stress = _ => Ends.Both(1)),
        ["both readings freeze"] = (Fault.FrozenReading, 290, 310, b => b.NoiseMpa = 0),
        ["one reading freezes"] =
            (Fault.FrozenReading, 200, 210, b => (b.NoiseMpa, b.Stress) = (0, t => new Ends(70, t < 0.056 ? 70 : 79 + Math.Sin(t)))),
        ["left reads high"] = (Fault.EndsDisagree, 101, 101, b => b.Stress = _ => new Ends(80, 65)),
        ["right reads high"] = (Fault.EndsDisagree, 101, 101, b => b.Stress = _ => new Ends(65, 80)),
        ["ram stalls"] = (Fault.FollowingError, 1, 600, b => b.RamGain = 0),
        ["slow ram stalls"] = (Fault.FollowingError, 600, 2500, b => (b.Stress, b.RamGain) = (_ => Ends.Both(69.8), 0)),
        ["ram is reversed"] = (Fault.FollowingError, 1, 600, b => b.RamGain = -1),
        ["ram runs away"] = (Fault.FollowingError, 1, 600, b => b.RamGain = 3),
        ["oscillation grows"] = (Fault.Oscillation, 1900, 2100, b => b.Stress = t => Ends.Both(70 + (Math.Exp(t) * Math.Sin(200 * t)))),
        ["oscillation is held by a limit"] = (Fault.Oscillation, 300, 500, b => b.Stress = t => Ends.Both(70 + (10 * Math.Sin(200 * t)))),
        ["slow oscillation"] = (Fault.Oscillation, 2400, 4000, b => b.Stress = t => Ends.Both(70 + (10 * Math.Sin(12 * t)))),
        ["gain is NaN"] =
            (Fault.InvalidCommand, 1, 1, b => b.Cycle.Retune(Bench.Plan.Law with { GainMmSPerMpa = new Ends(1, double.NaN) })),
    };

    private static readonly Dictionary<string, Action<Bench>> Harmless = new()
    {
        ["settles on a constant, without noise"] = b => (b.NoiseMpa, b.Stress) = (0, t => Ends.Both((float)(70 - (5 * Math.Exp(-20 * t))))),
        ["settles while the specimen flows on"] = b => (b.NoiseMpa, b.Stress) = (0, t => Ends.Both((float)(67 - (2 * Math.Exp(-20 * t))))),
        ["waves make the ends differ by turns"] =
            b => b.Stress = t => Ends.Both(70) + (30 * Math.Exp(-t) * Math.Sin(40 * t) * new Ends(1, -1)),
        ["a large oscillation dies down"] = b => b.Stress = t => Ends.Both(70 + (30 * Math.Exp(-0.5 * t) * Math.Sin(200 * t))),
        ["a small oscillation stays"] = b => b.Stress = t => Ends.Both(70 + (6 * Math.Sin(200 * t))),
        ["the load sinks slowly"] = b => b.Stress = t => Ends.Both(t < 1.5 ? 65 * Math.Exp(-1.2 * t) : 70),
        ["a small command stands in the drive's dead band"] = b => (b.Stress, b.RamGain) = (_ => Ends.Both(69.95), 0),
        ["the ram is a third slow"] = b => b.RamGain = 0.67,
    };

    public static TheoryData<string> CauseNames => [.. Causes.Keys];

    public static TheoryData<string> HarmlessNames => [.. Harmless.Keys];

    [Theory]
    [MemberData(nameof(CauseNames))]
    public void A_trip_commands_zero_in_the_cycle_that_detects_it(string name)
    {
        var (fault, from, to, cause) = Causes[name];
        var bench = new Bench().Running();
        Assert.NotEqual(Ends.Zero, bench.Command.VelocityMmS);
        cause(bench);
        int? cycles = bench.RunUntilTrip(to);
        Assert.Equal(fault, bench.Cycle.Fault);
        Assert.InRange(cycles!.Value, from, to);
        Assert.Equal((Ends.Zero, false), (bench.Command.VelocityMmS, bench.Command.Enable));
    }

    [Theory]
    [MemberData(nameof(CauseNames))]
    public void A_trip_can_be_taken_out_alone(string name)
    {
        var (fault, _, to, cause) = Causes[name];
        var bench = new Bench(withoutTrip: fault).Running();
        cause(bench);
        bench.RunUntilTrip(to);
        Assert.NotEqual(fault, bench.Cycle.Fault);
    }

    [Theory]
    [MemberData(nameof(HarmlessNames))]
    public void A_healthy_run_does_not_trip(string name)
    {
        var bench = new Bench();
        Harmless[name](bench);
        bench.Running().RunUntilTrip(5000);
        Assert.Equal(Fault.None, bench.Cycle.Fault);
    }

    [Theory]
    [InlineData(10, 1, null)]
    [InlineData(11, 1, 1)]
    [InlineData(1, 1000, null)]
    [InlineData(2, 1000, 10)]
    public void Missed_cycles_trip_past_a_limit_in_a_row_or_in_the_long_run(int missedEach, int cycles, int? tripsAfter)
    {
        var bench = new Bench().Running();
        Assert.Equal(tripsAfter, bench.RunUntilTrip(cycles, missedEach));
        Assert.Equal(tripsAfter is null ? Fault.None : Fault.Overrun, bench.Cycle.Fault);
    }

    [Fact]
    public void Cycles_that_are_missed_waiting_for_a_silent_device_are_blamed_on_the_link()
    {
        var bench = new Bench().Running();
        bench.Read = RigStatus.Timeout;
        bench.Step(missed: 15);
        Assert.Equal(Fault.LinkLost, bench.Cycle.Fault);
    }

    [Fact]
    public void Lost_frames_within_the_stale_limit_are_ridden_out_on_the_last_good_sample()
    {
        var bench = new Bench { NoiseMpa = 0 }.Running();
        (bench.Read, bench.Stress) = (RigStatus.Timeout, _ => Ends.Both(-500));
        bench.Run(20);
        Assert.Equal(Ends.Both(5), bench.Command.VelocityMmS);
        (bench.Read, bench.Stress) = (RigStatus.Ok, _ => Ends.Both(65));
        Assert.Null(bench.RunUntilTrip(100));
    }

    [Fact]
    public void A_rig_that_is_dead_from_the_start_but_for_its_counter_trips_in_the_first_window()
    {
        var bench = new Bench { NoiseMpa = 0, RamGain = 0 }.Running();
        Assert.InRange(bench.RunUntilTrip(5000)!.Value, 245, 255);
        Assert.Equal(Fault.FollowingError, bench.Cycle.Fault);
    }

    [Fact]
    public void Lowering_the_target_far_is_no_loss_of_load()
    {
        var bench = new Bench().Running();
        bench.Cycle.Retune(Bench.Plan.Law with { TargetStressMpa = 10 });
        bench.Stress = _ => Ends.Both(10);
        Assert.Null(bench.RunUntilTrip(1000));
    }
}
