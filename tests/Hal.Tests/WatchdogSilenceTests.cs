using Stressloop.Controller;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

/// <summary>A unit that refuses its stop, and whose watchdog any request feeds.</summary>
public sealed class WatchdogSilenceTests
{
    private const long Second = 1_000_000_000;

    [Fact]
    public void After_a_trip_neither_its_own_reads_nor_another_devices_reach_it()
    {
        var unit = new EmulatedTransmitter("tcp");
        string sameUnit = $$"""
            [hal.devices.spare]
            driver = "modbus"
            url = "{{unit.Served.Url.Replace("127.0.0.1", "localhost", StringComparison.Ordinal)}}"
            unit = 5
            channels.ready = { holding = 6, bit = 15, invert = true }
            [hal.signals]
            drives_ready = ["spare.ready"]
            """;
        using var test = Refusing(unit, sameUnit);

        test.StepUntil(ControlState.Tripped);
        for (int i = 0; i < 4; i++)
            test.Step();
        long heard = unit.Served.Wire.Heard;
        for (int i = 0; i < 50; i++)
            test.Step();

        Assert.Matches("did not take the stop, so it gets no request for 120 s", test.Rig.DescribeFailure());
        test.Step(Buttons.Reset);
        Assert.False(test.Rig.Stop());
        Assert.Equal(heard, unit.Served.Wire.Heard);
        Assert.NotEqual(ControlState.Ready, test.Cycle.State);
    }

    [Fact]
    public void Falling_silent_allocates_nothing()
    {
        using var test = Refusing(new EmulatedTransmitter("tcp"), "[hal.signals]");
        var rig = test.Rig;

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 20; i++)
            _ = (rig.Read(Wait.Long, out _), rig.Write(Wait.Long, default));

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Contains("gets no request", rig.DescribeFailure());
    }

    [Fact]
    public void The_final_stop_is_tried_twice_however_often_it_is_called()
    {
        var unit = new EmulatedTransmitter("tcp");
        using var test = Refusing(unit, "[hal.signals]");
        long heard = unit.Served.Wire.Heard;

        Assert.False(test.Rig.Stop());
        test.Rig.Dispose();

        Assert.Equal(2, unit.Served.Wire.Heard - heard);
    }

    [Fact]
    public void A_stop_follows_at_once_when_a_link_that_was_down_comes_back()
    {
        var unit = new EmulatedTransmitter("rtu");
        using var test = Refusing(unit, "[hal.signals]");
        unit.Served.Wire.Writes = WireFault.None;

        unit.SetPlugged(false);
        for (int i = 0; i < 50; i++)
            test.Step();
        unit.SetPlugged(true);

        Wait.Until(() => test.Rig.Write(Wait.Ms(2000), default) == RigStatus.Ok);
        test.AssertAtRest();
    }

    [Fact]
    public void Each_silence_doubles_up_to_a_limit_and_a_reset_shortens_it_to_the_first()
    {
        var (silence, lengths) = (new WatchdogSilence(), new List<double>());
        for (long nowNs = 0; lengths.Count < 6; nowNs += 100 * Second)
        {
            Assert.False(silence.Lasts(nowNs));
            silence.Begin(nowNs, watchdogS: 1, RigStatus.DeviceError);
            lengths.Add(Math.Round(silence.LengthS));
        }

        Assert.Equal([2, 4, 8, 16, 30, 30], lengths);
        Assert.True(silence.Lasts(529 * Second));
        silence.Shorten();
        Assert.Equal((true, false), (silence.Lasts(501 * Second), silence.Lasts(502 * Second)));
    }

    private static TestRig Refusing(EmulatedTransmitter unit, string signals)
    {
        var test = TestRig.Around(
            unit, toml => toml.Replace("[hal.signals]", $"has_watchdog = true\nwatchdog_ms = 60000\n{signals}", StringComparison.Ordinal));
        test.Run(6);
        unit.Served.Wire.Writes = WireFault.Refused;
        return test;
    }
}
