using Stressloop.Controller;
using Stressloop.Hal.Modbus;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

public sealed class DeviceRigTests
{
    [Fact]
    public void The_heartbeat_stands_still_while_a_drive_is_cut_off()
    {
        // The drive has its velocity and its enable on the pulled cable, so the PLC's watchdog is all that can stop it.
        var (plc, drive) = (new EmulatedPlc("tcp"), new EmulatedTransmitter("rtu"));
        using var test = new TestRig(
            $"{TestRig.Preamble}[hal.devices.plc]\n{plc.Keys}\n[hal.devices.dut]\n{drive.Keys}\n[hal.signals]\n{drive.Signals}\n", plc, drive);
        int BeatsInTenCycles() => Enumerable.Range(0, 10).Count(_ =>
        {
            ushort before = plc.Bank.Command.Heartbeat;
            test.Step();
            return plc.Bank.Command.Heartbeat != before;
        });

        test.Run(6);
        Assert.Equal(10, BeatsInTenCycles());

        drive.SetPlugged(false);
        test.StepUntil(ControlState.Tripped);
        Assert.True(test.AtPress.Enable);
        Assert.Equal(0, BeatsInTenCycles());

        drive.SetPlugged(true);
        Wait.Until(() => BeatsInTenCycles() == 10);
        test.AssertAtRest();
    }

    [Fact]
    public void The_heartbeat_stands_still_while_its_own_device_refuses_the_command()
    {
        // The heartbeat has a request of its own, which goes on working. Velocity and enable are on registers that do not exist.
        var device = new EmulatedTransmitter("tcp");
        device.Registers.Set(5, RegisterKind.Holding, 30, 0);
        using var test = TestRig.Around(device, toml => toml
            .Replace("holding = 21, bit = 3 }", "holding = 21, bit = 3 }\nchannels.pulse = { holding = 30, type = \"uint16\" }", StringComparison.Ordinal)
            .Replace("holding = 20", "holding = 22", StringComparison.Ordinal)
            .Replace("plc.heartbeat", "dut.pulse", StringComparison.Ordinal));

        for (ushort beat = 1; beat <= 5; beat++)
            Assert.Equal(RigStatus.DeviceError, test.Rig.Write(Wait.Long, new RigCommand(Ends.Zero, false, beat)));
        Assert.Equal(1, device.Registers[5, 30]);
    }

    [Fact]
    public void A_late_device_does_not_hide_the_sensor_fault_of_another()
    {
        var (late, broken) = (new EmulatedAds1115(), new EmulatedMcp3208());
        using var test = new TestRig(
            File.ReadAllText(Support.Repo.PathOf("config/analogue-board.toml")), late, broken, new EmulatedAd5328(), new EmulatedPins());
        var rig = test.Rig;

        late.StuckOn = 0;
        Assert.Equal(RigStatus.Timeout, rig.Read(Wait.Ms(20), out _));
        broken.OutputFloats = true;
        Assert.Equal(RigStatus.SensorFault, rig.Read(Wait.Ms(20), out _));
        Assert.Contains("all ones", rig.DescribeFailure());
    }

    [Fact]
    public void A_ram_without_a_position_sensor_travels_on_in_missed_cycles()
    {
        string text = File.ReadAllText(Support.Repo.PathOf("config/analogue-board.toml"))
            .Replace("position_left_mm =", "stress_right_mpa =", StringComparison.Ordinal);
        using var test = new TestRig(text, new EmulatedAds1115(), new EmulatedMcp3208(), new EmulatedAd5328(), new EmulatedPins());

        test.Rig.Write(Wait.Long, new RigCommand(new Ends(0.5, 0), Enable: true, 1));
        test.Rig.CatchUp(missedCycles: 9);
        test.Rig.Write(Wait.Long, default);
        test.Rig.CatchUp(missedCycles: 9);

        Assert.Equal(RigStatus.Ok, test.Rig.Read(Wait.Long, out var reading));
        Assert.Equal(10 * test.Config.Control.PeriodS * 0.5, reading.PositionMm.Left, 1e-12);
    }
}
