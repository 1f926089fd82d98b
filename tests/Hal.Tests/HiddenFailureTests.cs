using Stressloop.Controller;
using Stressloop.Hal.Modbus;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

/// <summary>The loop rides out a late or refused read, so that must not hide what trips at once.</summary>
public sealed class HiddenFailureTests
{
    private static readonly RigReading Healthy = new(Ends.Both(10), Ends.Zero, StopCircuitClosed: true, DrivesReady: true, 0);

    [Theory]
    [InlineData(WireFault.Ignored)]
    [InlineData(WireFault.Refused)]
    [InlineData(WireFault.ReplyDamaged)]
    public void An_open_stop_circuit_and_a_drives_fault_are_seen_while_another_device_fails(WireFault fault)
    {
        // The failing device comes first in the file, and the PLC takes a while, so it must not be left the end of the deadline.
        var (cell, plc) = (new EmulatedTransmitter("tcp"), new EmulatedPlc("tcp"));
        using var test = new TestRig(
            $"{TestRig.Preamble}[hal.devices.dut]\n{cell.Keys}\n[hal.devices.plc]\n{plc.Keys}\n[hal.signals]\n{cell.Signals}", plc, cell);
        Assert.Equal(RigStatus.Ok, test.Read(Healthy, out _));
        (cell.Served.Wire.Reads, plc.Served.Wire.Reads) = (fault, WireFault.ReplyLate);

        foreach (var (closed, ready) in new[] { (false, true), (true, false), (true, true) })
        {
            plc.Show(Healthy with { StopCircuitClosed = closed, DrivesReady = ready });

            Assert.NotEqual(RigStatus.Ok, test.Rig.Read(Wait.Ms(400), out var reading));
            Assert.Equal((!closed, !ready), (reading.SawStopCircuitOpen, reading.SawDriveFault));
        }
    }

    [Fact]
    public void The_loop_trips_and_disables_in_the_cycle_that_sees_the_open_circuit()
    {
        var (drive, plc) = (new EmulatedDrive("tcp"), new EmulatedPlc("tcp"));
        using var test = new TestRig(
            $"{TestRig.Preamble}[hal.devices.dut]\n{drive.Keys}\n[hal.devices.plc]\n{plc.Keys}\n[hal.signals]\n{drive.Signals}", plc, drive);
        test.Run(8);

        drive.Served.Wire.Reads = WireFault.Refused;
        plc.Served.Server.Hears = _ =>
        {
            plc.Show(Healthy with { StopCircuitClosed = false });
            return true;
        };
        test.Step();

        Assert.Equal(Fault.EmergencyStop, test.Cycle.Fault);
        test.AssertAtRest();
    }

    [Fact]
    public void A_contact_that_was_not_read_is_not_reported_as_open()
    {
        var plc = new EmulatedPlc("tcp");
        using var test = TestRig.Around(plc);
        Assert.Equal(RigStatus.Ok, test.Read(default, out _));

        plc.Served.Wire.Reads = WireFault.Refused;

        Assert.Equal(RigStatus.DeviceError, test.Rig.Read(Wait.Long, out var reading));
        Assert.Equal(default, reading);
    }

    [Fact]
    public void A_dead_device_with_a_stop_contact_does_not_hide_that_of_the_next()
    {
        var (first, second) = (new EmulatedPlc("tcp"), new EmulatedPlc("tcp"));
        using var test = new TestRig($"{TestRig.Preamble}[hal.devices.first]\n{first.Keys}\n[hal.devices.second]\n{second.Keys}\n", first, second);
        Assert.Equal(RigStatus.Ok, test.Read(Healthy, out _));
        (first.Served.Wire.Reads, second.Served.Wire.Reads) = (WireFault.Ignored, WireFault.ReplyLate);
        test.Rig.Read(Wait.Ms(20), out _);

        second.Show(Healthy with { StopCircuitClosed = false });

        Assert.Equal(RigStatus.Timeout, test.Rig.Read(Wait.Ms(400), out var reading));
        Assert.True(reading.SawStopCircuitOpen);
    }

    [Fact]
    public void An_open_stop_circuit_is_seen_while_another_request_to_its_own_device_goes_unanswered()
    {
        var unit = new EmulatedTransmitter("tcp");
        unit.Registers.Set(5, RegisterKind.Holding, 40, 1);
        using var test = TestRig.Around(unit, toml => toml.Replace(
            "[hal.signals]", "channels.stop = { holding = 40, bit = 0 }\n[hal.signals]\nstop_circuit = [\"dut.stop\"]", StringComparison.Ordinal));
        Assert.Equal(RigStatus.Ok, test.Read(Healthy, out _));

        unit.Served.Server.Hears = request => request[9] == 40;
        unit.Registers.Set(5, RegisterKind.Holding, 40, 0);

        Assert.Equal(RigStatus.Timeout, test.Rig.Read(Wait.Ms(400), out var reading));
        Assert.True(reading.SawStopCircuitOpen);
    }

    [Fact]
    public void A_drives_fault_is_seen_while_its_position_goes_unanswered()
    {
        var drive = new EmulatedDrive("tcp");
        using var test = TestRig.Around(drive);
        Assert.Equal(RigStatus.Ok, test.Read(Healthy, out _));

        drive.Served.Server.Hears = request => request[8] == EmulatedDrive.Status >> 8;
        drive.State = EmulatedDrive.Faulted;

        Assert.Equal(RigStatus.Timeout, test.Rig.Read(Wait.Ms(400), out var reading));
        Assert.True(reading.SawDriveFault);
    }

    [Fact]
    public void A_broken_wire_is_seen_while_another_device_refuses()
    {
        var drive = new EmulatedDrive("tcp");
        using var test = TestRig.Around(drive);
        Assert.Equal(RigStatus.Ok, test.Read(Healthy, out _));

        drive.Served.Wire.Reads = WireFault.Refused;

        Assert.Equal(RigStatus.SensorFault, test.Read(Healthy with { StressMpa = Ends.Both(double.NaN) }, out _));
    }
}
