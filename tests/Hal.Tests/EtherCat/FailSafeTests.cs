using Stressloop.Hal.Tests.Emulators;
using Stressloop.Hil.Terminals;

namespace Stressloop.Hal.Tests.EtherCat;

public sealed class FailSafeTests
{
    [Fact]
    public void When_the_master_falls_silent_the_outputs_rest_after_the_watchdogs_time_though_they_were_set_to_hold()
    {
        using var test = new RackRig();
        test.Move();

        test.Cable.Skip(3);
        Assert.True(test.Rack.Command is { Enable: true, VelocityMmS.Left: > 0 });
        test.Cable.Skip(3);
        test.AssertAtRest();
    }

    [Theory]
    [InlineData(nameof(FrameFate.LostGoing))]
    [InlineData(nameof(FrameFate.LostComing))]
    [InlineData(nameof(FrameFate.Late))]
    public void A_spoiled_frame_costs_one_sample_and_a_late_one_is_never_taken_for_a_newer(string fate)
    {
        using var test = new RackRig(periodUs: 1_000_000);
        test.Move();

        test.Cable.Fate = () => Enum.Parse<FrameFate>(fate);
        test.Cycle(moves: true);
        test.Cable.Fate = () => FrameFate.Arrives;
        test.Sample = test.Sample with { StressMpa = Ends.Both(80) };

        Assert.Equal(RigStatus.Timeout, test.Cycle(moves: true));
        Assert.Equal(RigStatus.Ok, test.Cycle(moves: true));
        Assert.Equal(80, test.Reading.StressMpa.Left, 1e-3);
        Assert.True(test.Rack.Command.Enable);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_line_is_set_up_although_one_frame_in_twenty_is_spoiled(int seed)
    {
        using var test = new RackRig();
        var random = new Random(seed);
        test.Cable.Fate = () => random.Next(20) == 0 ? (FrameFate)random.Next(1, 4) : FrameFate.Arrives;

        test.Move();

        Assert.Equal((70, 1.5), (Math.Round(test.Reading.StressMpa.Left, 3), Math.Round(test.Reading.PositionMm.Left, 4)));
    }

    [Fact]
    public void A_broken_cable_is_named_and_the_outputs_before_it_rest_whatever_is_commanded()
    {
        using var test = new RackRig();
        test.Move();

        test.Touch(() => test.Rack.Line.SetBroken(test.Rack.PositionOf("encoder"), true));
        Wait.Until(() => test.Cycle(moves: true) == RigStatus.LinkLost);

        Assert.Equal(0, test.Rack.Command.VelocityMmS.Left);
        Wait.Until(() => test.Rig.DescribeFailure().Contains(
            "broken between the EL4132-SIM at position 3 and the EL5101-SIM at position 4", StringComparison.Ordinal));
        Assert.False(test.Rig.Stop());
    }

    [Fact]
    public void A_terminal_that_lost_power_is_named_and_set_up_afresh_with_the_outputs_at_rest()
    {
        using var test = new RackRig();
        test.Move();

        foreach (bool isOff in (bool[])[true, false])
            test.Touch(() => test.Rack.Line.SetPowerless(test.Rack.PositionOf("valve"), isOff));
        Wait.Until(() => test.Cycle(moves: true) == RigStatus.LinkLost);
        Wait.Until(() => test.Rig.DescribeFailure().EndsWith("the EL4132-SIM at position 3 has lost its power", StringComparison.Ordinal));
        Wait.Until(() =>
        {
            test.AssertAtRest();
            return test.Cycle(moves: false) == RigStatus.Ok;
        });

        test.Move();
        test.Cable.Skip(6);
        test.AssertAtRest();
    }

    [Theory]
    [InlineData("encoder", true, true)]
    [InlineData("encoder", false, false)]
    [InlineData("bridge", true, false)]
    public void Only_an_encoder_that_lost_power_says_that_its_count_restarted(string terminal, bool losesPower, bool restarted)
    {
        using var test = new RackRig();
        Action<int, bool> fail = losesPower ? test.Rack.Line.SetPowerless : test.Rack.Line.SetBroken;
        test.Move();

        test.Touch(() => fail(test.Rack.PositionOf(terminal), true));
        Wait.Until(() => test.Cycle(moves: false) == RigStatus.LinkLost);
        test.Touch(() => fail(test.Rack.PositionOf(terminal), false));
        Wait.Until(() => test.Cycle(moves: false) == RigStatus.Ok);

        Assert.Equal(restarted, test.Reading.CountRestarted);
        test.Cycle(moves: false);
        Assert.False(test.Reading.CountRestarted);
    }

    [Fact]
    public void Watchdogs_that_run_out_at_rest_are_no_failure()
    {
        using var test = new RackRig();
        test.Move();
        test.Cycle(moves: false);

        test.Cable.Skip(7);

        Assert.All(Enumerable.Range(0, 10), _ => Assert.Equal(RigStatus.Ok, test.Cycle(moves: false)));
        test.Move();
    }

    [Fact]
    public void A_watchdog_that_runs_out_under_a_moving_ram_loses_the_link_and_is_named()
    {
        using var test = new RackRig();
        test.Move();

        test.Cable.Skip(7);

        Wait.Until(() => test.Cycle(moves: true) == RigStatus.LinkLost);
        test.AssertAtRest();
        Wait.Until(() => test.Rig.DescribeFailure().Contains("position 3 has fallen back to SAFE-OP: its watchdog has run out", StringComparison.Ordinal));
    }

    [Fact]
    public void A_relay_does_not_close_again_after_a_stall_that_outlasted_its_watchdog()
    {
        using var test = new RackRig();
        var rig = test.Connect("enable = ['relay.run']", ("relay", "position = 5\nwatchdog_ms = 100\nchannels.run = { object = '7000:01', type = 'bit' }"));
        Wait.Until(() => test.Cycle(moves: true) == RigStatus.Ok && test.Rack.Command.Enable);

        Thread.Sleep(120);

        Assert.Equal(RigStatus.LinkLost, rig.Write(Wait.Long, new RigCommand(Ends.Zero, Enable: true, 0)));
        Assert.False(test.Rack.Command.Enable);
    }

    [Fact]
    public void The_rams_wait_for_a_calibration_that_has_begun_and_none_begins_while_they_may_move()
    {
        using var test = new RackRig();
        var bridge = (Bridge)test.Rack.Find("bridge");
        Wait.Until(() => test.Cycle(moves: false) == RigStatus.Ok && bridge.State == 8 && bridge.Objects[0x700002] == 0);
        test.Touch(bridge.MakeCalibrationDue);
        test.Cycle(moves: false);
        Assert.True(bridge.IsCalibrating);

        Wait.Until(() =>
        {
            Assert.Equal(RigStatus.Ok, test.Cycle(moves: true));
            return !test.Reading.AwaitsEnable;
        });
        Assert.False(bridge.IsCalibrating);

        test.Touch(bridge.MakeCalibrationDue);
        test.Cycle(moves: true);
        Assert.False(bridge.IsCalibrating);
    }

    [Theory]
    [InlineData(double.NaN, 0, "EL3356", "such as a broken wire")]
    [InlineData(1e9, 0, "EL3356", "above its range")]
    [InlineData(0, double.NaN, "EL5101", "an open circuit")]
    public void A_status_bit_alone_is_a_sensor_fault(double stressMpa, double positionMm, string terminal, string meaning)
    {
        using var test = new RackRig();
        test.Move();

        test.Sample = test.Sample with { StressMpa = Ends.Both(stressMpa), PositionMm = Ends.Both(positionMm) };
        test.Cycle(moves: true);

        Assert.Equal(RigStatus.SensorFault, test.Cycle(moves: true));
        Assert.Matches($"^device `{(terminal == "EL3356" ? "bridge" : "encoder")}_left`.*{meaning}", test.Rig.DescribeFailure());
    }

    [Fact]
    public void A_drive_is_set_to_stop_by_itself_and_to_brake_as_hard_as_the_limits_allow()
    {
        var device = new EmulatedEtherCatDrive();
        using var test = TestRig.Around(device);
        test.Run(8);
        Assert.NotEqual(0, device.Drive.Velocity);

        device.Cable.Skip(6);

        test.AssertAtRest();
        Assert.Equal(test.Config.Limits.AccelerationMmS2, 1e-5 * device.Drive.Objects[0x608500], 1e-4);
    }

    [Fact]
    public void A_drives_fault_is_given_with_its_code_and_cleared_by_the_reset()
    {
        var device = new EmulatedEtherCatDrive();
        using var test = TestRig.Around(device);
        test.Run(8);

        device.Drive.Fail(0x2310);
        test.StepUntil(Controller.ControlState.Tripped);
        Assert.Contains("error code 0x2310", test.Rig.DescribeDriveFault());

        test.Step(Controller.Buttons.Reset);
        test.StepUntil(Controller.ControlState.Ready);
        test.AssertAtRest();
    }
}
