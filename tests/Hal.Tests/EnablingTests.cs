using Stressloop.Hal.Modbus;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

/// <summary>Drives that take a while from the enable until they follow.</summary>
public sealed class EnablingTests
{
    [Fact]
    public void No_ram_moves_until_the_slower_of_two_drives_is_in_operation()
    {
        var (left, right, plc) = (new EmulatedDrive("tcp"), new EmulatedDrive("tcp") { IsSlow = true }, new EmulatedPlc("tcp"));
        string rightSignals = right.Signals.Replace("left", "right", StringComparison.Ordinal).Replace("dut.", "other.", StringComparison.Ordinal);
        string toml = TestRig.Preamble.Replace("\"left\"", "\"both\"", StringComparison.Ordinal)
            + $"[hal]\nenable_timeout_s = 100\n[hal.devices.plc]\n{plc.Keys}\n[hal.devices.dut]\n{left.Keys}\n[hal.devices.other]\n{right.Keys}\n"
            + $"[hal.signals]\n{left.Signals}\n{rightSignals}";
        using var test = new TestRig(toml, plc, left, right);
        Assert.True(Cycle(test, enable: false).AwaitsEnable);

        // Longer than a second, on the clock.
        for (long endNs = Wait.Ms(1100); MonotonicClock.NowNs < endNs || left.State != EmulatedDrive.Running; Thread.Sleep(20))
        {
            Assert.True(Cycle(test, enable: true) is { AwaitsEnable: true, DrivesReady: true });
            Assert.Equal(0, left.Amend(default).VelocityMmS.Left);
        }

        right.IsSlow = false;
        Wait.Until(() => !Cycle(test, enable: true).AwaitsEnable);
        Assert.All([left, right], drive => Assert.Equal(1, drive.Amend(default).VelocityMmS.Left, 1e-5));
    }

    [Fact]
    public void The_loop_reaches_its_target_after_a_slow_drive_just_as_after_a_quick_one()
    {
        static List<double> Stresses(int slowCycles)
        {
            var drive = new EmulatedDrive("tcp") { IsSlow = true };
            using var test = TestRig.Around(
                drive, toml => toml.Replace("[hal.devices.plc]", "[hal]\nenable_timeout_s = 100\n[hal.devices.plc]", StringComparison.Ordinal));
            test.Run(slowCycles);
            drive.IsSlow = false;
            var stresses = new List<double>();
            for (int cycle = 0; cycle < 80; cycle++, test.Step())
                stresses.Add(test.Press.Press.StressMpa.Left);
            return stresses;
        }

        var afterSlow = Stresses(slowCycles: 150);

        Assert.Equal(Stresses(slowCycles: 5), afterSlow, (quick, slow) => Math.Abs(quick - slow) < 0.01);
        Assert.Equal(70, afterSlow[^1], 0.15);
    }

    [Fact]
    public void A_drive_that_outlasts_the_wait_is_not_ready_and_is_named_with_the_key()
    {
        using var test = TestRig.Around(
            new EmulatedDrive("tcp") { IsSlow = true },
            toml => toml.Replace("[hal.devices.plc]", "[hal]\nenable_timeout_s = 0.05\n[hal.devices.plc]", StringComparison.Ordinal));
        Cycle(test, enable: true);

        Thread.Sleep(60);

        Assert.False(Cycle(test, enable: false).DrivesReady);
        Assert.Matches("`dut.enabled` did not report the enable within 0.05 s.*`hal.enable_timeout_s`", test.Rig.DescribeDriveFault());
        Assert.True(Cycle(test, enable: false).DrivesReady);
    }

    [Fact]
    public void Any_drive_can_report_its_enable_on_a_contact_and_is_not_ready_once_that_falls()
    {
        var unit = new EmulatedTransmitter("tcp");
        void Report(int enabled) => unit.Registers.Set(5, RegisterKind.Input, 0, enabled);
        Report(0);
        using var test = TestRig.Around(unit, toml => toml.Replace(
            "[hal.signals]", "channels.on = { input = 0, bit = 0 }\n[hal.signals]\ndrives_enabled = [\"dut.on\"]", StringComparison.Ordinal));

        Assert.True(Cycle(test, enable: true).AwaitsEnable);
        Assert.True(test.AtPress is { Enable: true, VelocityMmS.Left: 0 });

        Report(1);
        Assert.False(Cycle(test, enable: true).AwaitsEnable);
        Assert.Equal(1, test.AtPress.VelocityMmS.Left, 1e-9);

        Report(0);
        Assert.False(Cycle(test, enable: true).DrivesReady);
        Assert.Contains("`dut.on` reports a drive that has dropped out", test.Rig.DescribeDriveFault());
    }

    private static RigReading Cycle(TestRig test, bool enable)
    {
        Assert.Equal(RigStatus.Ok, test.Read(new RigReading(Ends.Zero, Ends.Zero, true, true, 0), out var reading));
        Assert.Equal(RigStatus.Ok, test.Rig.Write(Wait.Long, new RigCommand(Ends.Both(1), enable, 0)));
        return reading;
    }
}
