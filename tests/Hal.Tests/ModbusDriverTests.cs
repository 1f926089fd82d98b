using System.Collections.Concurrent;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Hal.Modbus;
using Stressloop.Hal.Tests.Emulators;

namespace Stressloop.Hal.Tests;

public sealed class ModbusDriverTests
{
    [Theory]
    [InlineData(false, 16, 40, 40)]
    [InlineData(true, 23, 1, 10)]
    public void Neighbouring_registers_take_one_request_and_function_23_saves_another(
        bool function23, int write, int fewestReads, int mostReads)
    {
        var device = new EmulatedTransmitter("tcp", function23);
        using var test = TestRig.Around(device);
        var rig = test.Rig;
        var heard = Overhear(device.Served);
        for (int i = 0; i < 40; i++)
            Assert.Equal((RigStatus.Ok, RigStatus.Ok), (rig.Read(Wait.Long, out _), rig.Write(Wait.Long, default)));
        Assert.Equal(Enumerable.Repeat(write, 40), heard.Select(frame => (int)frame[7]).Where(function => function != 3));
        // After a stall, a reading that came with the write is too old and is fetched again.
        Assert.InRange(heard.Count(frame => frame[7] == 3), fewestReads, mostReads);
    }

    [Fact]
    public void A_fault_bit_that_has_cleared_is_named_until_something_else_fails()
    {
        var device = new EmulatedTransmitter("tcp") { FaultBits = 0b100 };
        using var test = TestRig.Around(device);
        Assert.Equal(RigStatus.SensorFault, test.Rig.Read(Wait.Long, out _));

        device.Registers.Set(5, RegisterKind.Holding, 6, 0);
        Assert.Equal(RigStatus.Ok, test.Rig.Read(Wait.Long, out _));
        Assert.Contains("status register 6 reads 0x0004", test.Rig.DescribeFailure());

        device.SetPlugged(false);
        Wait.Until(() => test.Rig.Read(Wait.Ms(200), out _) == RigStatus.LinkLost);
        Assert.DoesNotContain("status register", test.Rig.DescribeFailure());
    }

    [Fact]
    public void A_fault_bit_or_all_ones_is_no_stress()
    {
        var device = new EmulatedTransmitter("tcp") { FaultBits = 0b100 };
        using var test = TestRig.Around(device);
        Assert.Equal(RigStatus.SensorFault, test.Rig.Read(Wait.Long, out _));
        Assert.Contains("status register 6 reads 0x0004", test.Rig.DescribeFailure());

        device.Registers.Set(5, RegisterKind.Holding, 6, 0, 0xFFFF, 0xFFFF);
        Assert.Equal(RigStatus.SensorFault, test.Rig.Read(Wait.Long, out _));
        Assert.Contains("broken wire", test.Rig.DescribeFailure());
    }

    [Theory]
    [InlineData("tcp", "unit = 5", "unit = 6", "exception 11: .*unit number")]
    [InlineData("rtu", "unit = 5", "unit = 6", "unit 6: no answer in time. Check the unit number")]
    [InlineData(
        "rtu", "holding = 7", "holding = 40008", "holding 40008–40009 of unit 5 was refused with Modbus exception 2: .*count from 0")]
    public void A_wrong_unit_or_address_is_named_at_opening_and_nothing_is_written(
        string transport, string right, string wrong, string message)
    {
        var device = new EmulatedTransmitter(transport);
        using var test = TestRig.Around(device, toml => toml.Replace(right, wrong, StringComparison.Ordinal));
        var heard = Overhear(device.Served);
        Assert.Matches($"device `dut` .*{message}", Assert.Throws<InputException>(() => test.Rig).Message);
        Assert.All(heard, frame => Assert.Equal(3, frame[transport == "tcp" ? 7 : 1]));
    }

    [Fact]
    public void A_drive_is_set_up_then_enabled_step_by_step_and_gets_the_frame_of_its_manual()
    {
        var drive = new EmulatedDrive();
        using var test = TestRig.Around(drive);
        var heard = Overhear(drive.Served);
        for (ushort beat = 0; drive.State != EmulatedDrive.Running; beat++)
        {
            Assert.InRange(beat, 0, 10);
            test.Rig.Read(Wait.Long, out _);
            test.Rig.Write(Wait.Long, new RigCommand(Ends.Both(1), true, beat));
            Assert.Equal(0, test.AtPress.VelocityMmS.Left);
        }

        Assert.Equal([0x06, 0x07, 0x0F], drive.ControlWords);
        Assert.Equal((3, 100), (drive.Registers[1, EmulatedDrive.Mode], drive.Registers[1, EmulatedDrive.Watchdog]));
        test.Rig.Read(Wait.Long, out _);
        test.Rig.Write(Wait.Long, new RigCommand(Ends.Both(0x00085555 * EmulatedDrive.MmSPerUnit), true, 99));
        Assert.Equal("01106F00000204555500081A47", Convert.ToHexString(heard.Last()));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_drive_leaves_operation_by_a_quick_stop_and_ends_without_torque(bool forGood)
    {
        var drive = new EmulatedDrive { StaysInQuickStop = true };
        using var test = TestRig.Around(drive);
        test.Run(8);
        drive.ControlWords.Clear();
        if (forGood)
            Assert.True(test.Rig.Stop());
        else
            Wait.Until(
                () => test.Rig.Write(Wait.Long, default) == test.Rig.Read(Wait.Long, out _) && drive.State == EmulatedDrive.Disabled);
        Assert.Equal([0x02, 0x00], drive.ControlWords.Distinct());
        Assert.Equal(EmulatedDrive.Disabled, drive.State);
    }

    [Theory]
    [InlineData(EmulatedDrive.Faulted)]
    [InlineData(EmulatedDrive.Disabled)]
    public void A_drive_that_drops_out_trips_and_runs_again_only_after_reset_and_start(int state)
    {
        var drive = new EmulatedDrive();
        using var test = TestRig.Around(drive);
        test.Run(8);
        drive.State = state;
        for (int i = 0; i < 10; i++)
            test.Step();
        Assert.Equal(Fault.DriveNotReady, test.Cycle.Fault);
        Assert.DoesNotContain(0x80, drive.ControlWords);
        test.AssertAtRest();

        test.Step(Buttons.Reset);
        test.Run(8);
        Assert.Equal(EmulatedDrive.Running, drive.State);
    }

    [Fact]
    public void A_drive_that_does_not_keep_its_watchdog_is_never_enabled()
    {
        var drive = new EmulatedDrive { ForgetsWatchdog = true };
        using var test = TestRig.Around(drive);
        test.StepUntil(ControlState.Ready);
        test.Step(Buttons.Start);
        test.StepUntil(ControlState.Tripped);
        Assert.Equal(Fault.DeviceError, test.Cycle.Fault);
        Assert.Contains("holding 8208 reads back as 0", test.Rig.DescribeFailure());
        Assert.DoesNotContain(0x0F, drive.ControlWords);
    }

    private static ConcurrentQueue<byte[]> Overhear(ServedBank served)
    {
        var heard = new ConcurrentQueue<byte[]>();
        served.Server.Hears = request =>
        {
            heard.Enqueue(request.ToArray());
            return true;
        };
        return heard;
    }
}
