using Stressloop.Controller.Cycle;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Cycle;

public sealed class OutputGateTests
{
    private const double T = 1e-3;
    private static readonly Limits Limits = new(StressMpa: 100, VelocityMmS: 50, AccelerationMmS2: 2000, StrokeMm: 10);

    [Theory]
    [InlineData(49.9, 49, 49.9)]
    [InlineData(50.1, 49, 50)]
    [InlineData(1e300, 49, 50)]
    [InlineData(11.9, 10, 11.9)]
    [InlineData(12.1, 10, 12)]
    [InlineData(7.9, 10, 8)]
    public void Velocity_and_acceleration_are_limited_both_ways(double wanted, double last, double allowed)
    {
        Assert.Equal(allowed, Pass(wanted, last), 12);
        Assert.Equal(-allowed, Pass(-wanted, -last), 12);
    }

    [Theory]
    [InlineData(0.5 * T, 1)]
    [InlineData(100 * T, 2)]
    [InlineData(0, 0)]
    [InlineData(-T, 0)]
    public void A_short_cycle_earns_a_smaller_step_and_a_stall_no_larger_one(double elapsedS, double step) =>
        Assert.Equal(step, Pass(50, 0, elapsedS: elapsedS), 12);

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void At_the_stress_limit_a_ram_may_only_unload(int sign)
    {
        Assert.Equal(sign, Pass(sign, sign, stress: sign * 99.9));
        Assert.Equal(0, Pass(sign * 30, sign * 30, stress: sign * 100));
        Assert.Equal(-sign, Pass(-sign, 0, stress: sign * 120));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void At_the_stroke_limit_a_ram_may_only_back_away(int sign)
    {
        Assert.Equal(0, Pass(sign * 30, sign * 30, position: sign * 10));
        Assert.Equal(-sign, Pass(-sign, 0, position: sign * 10));
        Assert.Equal(-sign, Pass(-sign, 0, position: sign * 12));
    }

    [Theory]
    [InlineData(1, 0, 0, 2000)]
    [InlineData(-1, 1, 2, 2000)]
    [InlineData(1, 10, 0, 200)]
    [InlineData(1, 3, 20, 1e6)]
    public void A_late_and_lagging_ram_brakes_in_time_and_within_its_acceleration(int sign, int delay, double lagMs, double acceleration)
    {
        var gate = new OutputGate(Limits with { AccelerationMmS2 = acceleration }, T, ((delay + 1) * T) + (lagMs / 1e3));
        var underWay = new Queue<double>(new double[delay]);
        var (command, velocity, position, furthest) = (0.0, 0.0, 0.0, 0.0);
        for (int i = 0; i < 1000; i++)
        {
            gate.TryPass(Ends.Both(sign * 1000), Ends.Both(command), Ends.Zero, Ends.Both(position), T, out var allowed);
            Assert.InRange(Math.Abs(allowed.Left - command), 0, acceleration * T * (1 + 1e-9));
            underWay.Enqueue(command = allowed.Left);
            velocity += (underWay.Dequeue() - velocity) * (1 - Math.Exp(-1e3 * T / lagMs));
            position += velocity * T;
            furthest = Math.Max(furthest, sign * position);
        }

        Assert.InRange(furthest, 9.99, 10 + 1e-9);
    }

    [Theory]
    [InlineData(1, 300)]
    [InlineData(-1, 300)]
    [InlineData(1, 3000)]
    public void A_late_and_lagging_ram_brakes_ahead_of_the_stress_limit(int sign, double slopeMpaPerMm)
    {
        var gate = new OutputGate(Limits, T, reactionS: 5 * T);
        var (command, velocity, stress, highest) = (0.0, 0.0, 0.0, 0.0);
        for (int i = 0; i < 300; i++)
        {
            velocity += (command - velocity) * (1 - Math.Exp(-1.0 / 3));
            var wanted = gate.BrakeForStress(Ends.Both(sign * 30), new Ends(0, stress), slopeMpaPerMm);
            gate.TryPass(wanted, Ends.Both(command), new Ends(0, stress), Ends.Zero, T, out var allowed);
            (command, stress) = (allowed.Left, stress + (slopeMpaPerMm * velocity * T));
            highest = Math.Max(highest, sign * stress);
        }

        Assert.InRange(highest, 99.9, 100 + 1e-9);
    }

    [Theory]
    [InlineData(1, 3000)]
    [InlineData(-1, 3000)]
    [InlineData(30, 0)]
    [InlineData(double.PositiveInfinity, 3000)]
    public void Braking_leaves_alone_what_can_stop_in_time_and_hides_no_invalid_command(double wanted, double slopeMpaPerMm) =>
        Assert.Equal(new Ends(wanted, 0), new OutputGate(Limits, T, 2 * T).BrakeForStress(new Ends(wanted, 0), Ends.Both(50), slopeMpaPerMm));

    // From 16 mm/s: four reaction times, and then four fifths of the acceleration limit.
    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_ram_is_slowed_to_the_speed_from_which_it_can_just_stop(int sign)
    {
        const double RoomMm = (16 * 4 * 2 * T) + (16 * 16 / (2 * 0.8 * 2000));
        Assert.Equal(sign * 16, Pass(sign * 50, sign * 16, position: sign * (10 - RoomMm)), 1e-9);
        var braked = new OutputGate(Limits, T, 2 * T).BrakeForStress(sign * new Ends(50, -50), sign * new Ends(0, 100 - (8 * RoomMm)), slopeMpaPerMm: 8);
        Assert.Equal(sign * 16, braked.Left, 1e-9);
        Assert.Equal(sign * -50, braked.Right);
    }

    [Fact]
    public void At_the_limit_even_a_ram_without_reaction_time_has_no_speed_left_and_without_a_slope_nothing_is_braked()
    {
        var gate = new OutputGate(Limits, T, reactionS: 0);
        Assert.Equal(Ends.Zero, gate.BrakeForStress(Ends.Both(1), Ends.Both(100), slopeMpaPerMm: 1));
        Assert.Equal(Ends.Both(1), gate.BrakeForStress(Ends.Both(1), Ends.Both(120), slopeMpaPerMm: 0));
    }

    [Fact]
    public void Without_an_acceleration_limit_no_time_still_earns_no_step()
    {
        Assert.True(new OutputGate(Limits.None, T, T).TryPass(Ends.Both(9), Ends.Both(1), Ends.Zero, Ends.Zero, 0, out var allowed));
        Assert.Equal(Ends.Both(1), allowed);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public void A_figure_that_is_not_finite_gives_zero_wherever_it_stands(double bad)
    {
        for (int place = 0; place < 9; place++)
        {
            double[] f = [1, 1, 1, 1, 1, 1, 1, 1, T];
            f[place] = bad;
            Assert.False(new OutputGate(Limits, T, T).TryPass(new(f[0], f[1]), new(f[2], f[3]), new(f[4], f[5]), new(f[6], f[7]), f[8], out var allowed));
            Assert.Equal(Ends.Zero, allowed);
        }
    }

    [Fact]
    public void A_limit_that_is_not_a_number_passes_nothing()
    {
        const double NaN = double.NaN;
        Limits[] broken =
            [Limits with { StressMpa = NaN }, Limits with { VelocityMmS = NaN }, Limits with { AccelerationMmS2 = NaN }, Limits with { StrokeMm = NaN }];
        foreach (var limits in broken)
        {
            bool isValid = new OutputGate(limits, T, T).TryPass(new Ends(1, -1), Ends.Zero, Ends.Zero, Ends.Zero, T, out var allowed);
            Assert.Equal(limits.StressMpa is double.NaN || limits.StrokeMm is double.NaN, isValid);
            Assert.Equal(Ends.Zero, allowed);
        }
    }

    [Fact]
    public void Without_limits_the_command_passes_untouched()
    {
        Assert.True(
            new OutputGate(Limits.None, T, T).TryPass(new Ends(1e9, -0.1), Ends.Zero, Ends.Both(1e9), Ends.Both(1e9), T, out var allowed));
        Assert.Equal(new Ends(1e9, -0.1), allowed);
    }

    // The stress stands at the other face, which a ram loads just as well.
    private static double Pass(double wanted, double last, double stress = 0, double position = 0, double elapsedS = T)
    {
        var gate = new OutputGate(Limits, T, 2 * T);
        Assert.True(
            gate.TryPass(new Ends(wanted, 0), new Ends(last, 0), new Ends(0, stress), new Ends(position, 0), elapsedS, out var left));
        Assert.True(
            gate.TryPass(new Ends(0, wanted), new Ends(0, last), new Ends(stress, 0), new Ends(0, position), elapsedS, out var right));
        Assert.Equal(left.Left, right.Right);
        return left.Left;
    }
}
