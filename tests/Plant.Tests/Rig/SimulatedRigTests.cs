using MathNet.Numerics.Statistics;
using Stressloop.Hal;
using Stressloop.Plant.Linear;
using static Stressloop.Plant.Tests.Linear.Presses;

namespace Stressloop.Plant.Tests.Rig;

public sealed class SimulatedRigTests
{
    private static readonly Ends Forward = Ends.Both(10);

    private ushort heartbeat;

    [Fact]
    public void An_unstable_specimen_waits_for_the_first_enable_while_the_counter_runs()
    {
        using var rig = Rig();
        Drive(rig, 70_000, enable: false);
        Assert.Equal(new RigReading(Ends.Both(75), Ends.Zero, true, true, 70_000 - 65_536), Read(rig));
        Drive(rig, 1);
        Drive(rig, 100, enable: false);
        Assert.True(Read(rig).StressMpa.Left > 75.5);
    }

    [Fact]
    public void The_press_stops_by_itself_when_the_heartbeat_stands_still_and_stays_so_until_disabled()
    {
        using var rig = Rig(new SimulatedRigOptions(HeartbeatTimeoutMs: 20));
        Drive(rig, 10);
        Coast(rig, 19);
        Assert.Equal(Forward, rig.AppliedMmS);
        Coast(rig, 1);
        Assert.Equal(Ends.Zero, rig.AppliedMmS);

        Drive(rig, 100);
        Assert.Equal(0, rig.Press.VelocityMmS.Left, 1e-9);
        Assert.False(Read(rig).DrivesReady);
        Drive(rig, 1, enable: false);
        Assert.True(Read(rig).DrivesReady);
        Drive(rig, 1);
        Assert.Equal((Forward, 1), (rig.AppliedMmS, rig.WatchdogStops));
    }

    [Fact]
    public void Silence_while_disabled_is_no_fault()
    {
        using var rig = Rig();
        Coast(rig, 1000);
        Drive(rig, 1);
        Assert.Equal((Forward, 0), (rig.AppliedMmS, rig.WatchdogStops));
    }

    [Theory]
    [InlineData("stop circuit")]
    [InlineData("drive fault")]
    [InlineData("stop")]
    public void Whatever_forbids_motion_stops_the_rams(string cause)
    {
        using var rig = Rig();
        Drive(rig, 20);
        rig.StopCircuitClosed = cause != "stop circuit";
        rig.DrivesReady = cause != "drive fault";
        Assert.True(cause != "stop" || rig.Stop());
        Drive(rig, 100);
        Assert.Equal(0, rig.Press.VelocityMmS.Right, 1e-9);
        Assert.Equal((rig.StopCircuitClosed, rig.DrivesReady), (Read(rig).StopCircuitClosed, Read(rig).DrivesReady));
    }

    [Fact]
    public void A_velocity_that_is_not_a_number_moves_nothing()
    {
        using var rig = Rig();
        rig.Write(0, new RigCommand(new Ends(double.NaN, 1), true, 1));
        Coast(rig, 10);
        Assert.Equal(Ends.Zero, Read(rig).PositionMm);
    }

    [Fact]
    public void Noise_has_its_size_and_repeats_with_its_seed()
    {
        Assert.Equal(Readings(7), Readings(7));
        Assert.NotEqual(Readings(7), Readings(8));
        Assert.InRange(Readings(7).Select(reading => reading.StressMpa.Left).StandardDeviation(), 0.19, 0.21);
        Assert.InRange(Readings(7).Select(reading => reading.PositionMm.Right).StandardDeviation(), 0.0095, 0.0105);

        static List<RigReading> Readings(int seed)
        {
            using var rig = Rig(new SimulatedRigOptions(StressNoiseMpa: 0.2, PositionNoiseMm: 0.01, Seed: seed));
            return [.. Enumerable.Range(0, 4000).Select(_ => Read(Coast(rig, 1)))];
        }
    }

    private static SimulatedRig Rig(SimulatedRigOptions? options = null) => new(new LinearPress(Model(SoftBar, SoftRig, 1.4)), options);

    private static RigReading Read(SimulatedRig rig)
    {
        Assert.Equal(RigStatus.Ok, rig.Read(0, out var reading));
        return reading;
    }

    private static SimulatedRig Coast(SimulatedRig rig, int cycles)
    {
        for (int n = 0; n < cycles; n++)
            rig.Coast();
        return rig;
    }

    private void Drive(SimulatedRig rig, int cycles, bool enable = true)
    {
        for (int n = 0; n < cycles; n++)
            rig.Write(0, new RigCommand(Forward, enable, ++heartbeat));
    }
}
