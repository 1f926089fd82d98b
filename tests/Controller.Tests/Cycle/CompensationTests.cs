using CsCheck;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Cycle;

public sealed class CompensationTests
{
    private static readonly DriveCompensation Valve = new(Ends.Both(1.25), Ends.Both(-0.6), Ends.Both(0.25));

    [Fact]
    public void The_command_takes_off_the_scale_and_adds_the_null_and_most_of_the_dead_band()
    {
        var command = Valve.Command(new Ends(2.5, -2.5));

        Assert.Equal(2 - 0.6 + 0.2, command.Left, 12);
        Assert.Equal(-2 - 0.6 - 0.2, command.Right, 12);
        Assert.Equal(Ends.Both(-0.6), Valve.Command(Ends.Zero));
    }

    [Fact]
    public void Each_direction_has_its_own_scale_on_either_side_of_the_null()
    {
        var cylinder = Valve with { ReturnScale = new Ends(0.5, 0.25) };

        Assert.Equal(Valve.Command(Ends.Both(0.1)), cylinder.Command(Ends.Both(0.1)));
        Assert.Equal(-10 - 0.6 - 0.2, cylinder.Command(Ends.Both(-2.5)).Right, 12);
        Assert.All([-2.5, 0.1], velocity => Assert.Equal(velocity, cylinder.Velocity(cylinder.Command(Ends.Both(velocity))).Left, 12));
    }

    [Fact]
    public void The_velocity_of_a_command_is_the_one_that_it_was_made_for() =>
        Gen.Double[-50, 50].Sample(
            velocity => Math.Abs(Valve.Velocity(Valve.Command(Ends.Both(velocity))).Left - velocity) < 1e-12, seed: "0000000000001", threads: 1);

    [Fact]
    public void A_ram_that_stands_still_on_its_null_is_following()
    {
        var bench = new Bench(Bench.Plan with { Compensation = Valve }) { RamGain = 0 }.Ready();

        bench.Run(700, Buttons.Jog);

        Assert.Equal((ControlState.Jogging, Ends.Both(-0.6)), (bench.State, bench.Command.VelocityMmS));
    }

    [Theory]
    [InlineData(1.25, 40)]
    [InlineData(0.5, 50)]
    public void Neither_the_ram_nor_the_command_passes_the_velocity_limit(double scale, double command)
    {
        var drives = new DriveCompensation(Ends.Both(scale), Ends.Zero, Ends.Zero);
        var bench = new Bench(Bench.Plan with { Compensation = drives, JogVelocityMmS = 500 }) { RamGain = scale }.Ready();

        bench.Run(100, Buttons.Jog, Ends.Both(500));

        Assert.Equal(command, bench.Command.VelocityMmS.Left, 9);
    }

    [Fact]
    public void A_stop_ends_in_a_command_of_zero_and_disabled_drives()
    {
        var bench = new Bench(Bench.Plan with { Compensation = Valve }).Running();

        bench.Run(20, Buttons.Stop);

        Assert.Equal((ControlState.Ready, Ends.Zero, false), (bench.State, bench.Command.VelocityMmS, bench.Command.Enable));
    }
}
