using Stressloop.Controller.Monitors;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class LinkMonitorTests
{
    private static readonly Ends OriginMm = new(8, -16);

    private LinkMonitor link;
    private int counter = 5;

    [Fact]
    public void Data_are_live_only_once_the_counter_has_moved_at_power_up_and_after_a_loss()
    {
        Assert.Equal((Fault.StaleReading, false), (Check(Next()), link.IsFresh));
        Assert.Equal((Fault.None, true), (Check(Next()), link.IsFresh));
        Assert.Equal((Fault.None, false), (Check(Same()), link.IsFresh));
        Assert.Equal(Fault.LinkLost, Check(Same(), RigStatus.LinkLost));
        Assert.Equal(Fault.StaleReading, Check(Same()));
        Assert.Equal(Fault.None, Check(Next()));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, -1)]
    [InlineData(1, 1)]
    [InlineData(1, -1)]
    public void A_reading_at_the_end_of_its_range_is_not_believed(int end, int sign)
    {
        Sweep.From(600, stressMpa => IsRefused(Next() with { StressMpa = AtEnd(end, sign * stressMpa) }));
        Sweep.From(1000, positionMm => IsRefused(Next() with { PositionMm = OriginMm + AtEnd(end, sign * positionMm) }));

        bool IsRefused(RigReading reading)
        {
            bool isRefused = Check(reading) == Fault.ReadingOutOfRange;
            Assert.Equal(isRefused, link.Reading.SampleCounter != reading.SampleCounter);
            return isRefused;
        }
    }

    [Theory]
    [InlineData(RigStatus.Ok, RigStatus.Ok, Fault.StaleReading)]
    [InlineData(RigStatus.Timeout, RigStatus.Ok, Fault.LinkLost)]
    [InlineData(RigStatus.BadFrame, RigStatus.Ok, Fault.LinkLost)]
    [InlineData(RigStatus.DeviceError, RigStatus.Ok, Fault.DeviceError)]
    [InlineData(RigStatus.Ok, RigStatus.Timeout, Fault.LinkLost)]
    [InlineData(RigStatus.Ok, RigStatus.DeviceError, Fault.DeviceError)]
    public void Silence_is_ridden_out_up_to_the_stale_limit_and_then_named(RigStatus read, RigStatus written, Fault fault) => Sweep.Above(0.5, seconds =>
    {
        Live();
        Assert.Equal(Fault.None, Check(written == RigStatus.Ok ? Same() : Next(), read, written));
        return Check(written == RigStatus.Ok ? Same() : Next(), read, written, seconds - T) == fault;
    });

    [Fact]
    public void What_cannot_pass_by_itself_trips_at_once()
    {
        Live();
        Assert.Equal(Fault.SensorFault, Check(Next(), RigStatus.SensorFault));
        Assert.Equal(Fault.LinkLost, Check(Next(), written: RigStatus.LinkLost));
        Assert.Equal(Fault.EmergencyStop, Check(Next() with { StopCircuitClosed = false, DrivesReady = false }));
        Assert.Equal(Fault.DriveNotReady, Check(Next() with { DrivesReady = false }));
    }

    [Fact]
    public void Of_a_failed_read_only_what_it_saw_counts()
    {
        Live();
        Assert.Equal(Fault.None, Check(default, RigStatus.Timeout));
        Assert.Equal(Fault.EmergencyStop, Check(new RigReading { SawStopCircuitOpen = true }, RigStatus.Timeout));
        Assert.Equal(Fault.DriveNotReady, Check(new RigReading { SawDriveFault = true }, RigStatus.Timeout));
    }

    [Fact]
    public void A_position_is_new_with_the_first_sample_with_a_new_one_or_when_it_has_changed()
    {
        Assert.False(IsNew(Next() with { StressMpa = Ends.Both(double.NaN) }));
        Assert.True(IsNew(Next()));
        Assert.False(IsNew(Same()));
        Assert.True(IsNew(Next()));
        Assert.True(IsNew(Same() with { PositionMm = OriginMm + Ends.Both(7) }));
        Assert.Equal(Ends.Both(7), link.Reading.PositionMm);

        bool IsNew(RigReading reading)
        {
            Check(reading);
            return link.HasNewPosition;
        }
    }

    private void Live()
    {
        Check(Next());
        Assert.Equal(Fault.None, Check(Next()));
    }

    private RigReading Same() => Sample(50, counter: counter) with { PositionMm = OriginMm };

    private RigReading Next() => Same() with { SampleCounter = (ushort)++counter };

    private Fault Check(RigReading reading, RigStatus read = RigStatus.Ok, RigStatus written = RigStatus.Ok, double elapsedS = T) =>
        link.Check(new CycleInput(0, read, reading, WriteStatus: written), OriginMm, elapsedS, Thresholds).First;
}
