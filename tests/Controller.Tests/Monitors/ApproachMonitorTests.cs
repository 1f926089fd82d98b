using Stressloop.Controller.Monitors;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>Strides take 0.5 s, so that six reaction times are over after three.</summary>
public sealed class ApproachMonitorTests
{
    private ApproachMonitor watch;

    [Fact]
    public void The_gain_is_known_after_twice_the_settling_time() => Assert.Equal(6, Sweep.First(9, _ => Go(1, gain: 1.25) == 1.25));

    [Fact]
    public void The_gain_comes_from_the_later_part_of_the_way()
    {
        Go(6, gain: 0.5);
        Assert.NotEqual(1.25, Go(5, gain: 1.25));
        Assert.Equal(1.25, Go(1, gain: 1.25));
    }

    [Fact]
    public void Another_speed_begins_the_measurement_again()
    {
        Go(6, gain: 0.5, speedMmS: 2);
        Assert.Equal(6, Sweep.First(9, _ => !double.IsNaN(Go(1, gain: 1.25))));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.25)]
    public void The_way_must_be_ten_times_as_long_as_the_doubt_in_a_position(double jitterMm) => Sweep.Above(10 * (0.02 + (4 * jitterMm)), travelMm =>
    {
        watch = default;
        Sweep.Repeat(5, () => watch.Observe(new Stride(0.5, 0, 0, 0, 0), 4, 0.25));
        watch.Observe(new Stride(0.5, travelMm, travelMm, 0, jitterMm), 4, 0.25);
        return watch.Gain == 1;
    });

    [Fact]
    public void Travel_before_the_rams_have_settled_does_not_count_for_that()
    {
        watch.Observe(new Stride(0.5, 9, 9, 0, 0), 4, 0.25);
        Sweep.Repeat(5, () => watch.Observe(new Stride(0.5, 0.01, 0.01, 0, 0), 4, 0.25));
        Assert.Equal(double.NaN, watch.Gain);
    }

    [Theory]
    [InlineData(1, 4)]
    [InlineData(-4, 8)]
    public void The_lag_is_the_travel_that_was_surely_lost_over_the_most_speed_that_was_gained(double startMmS, double gainedMmS)
    {
        watch = new ApproachMonitor(startMmS);
        Go(1, gain: 0);
        Go(5, gain: 1.25);
        Assert.Equal((2 - 0.02) / gainedMmS, watch.LagS, 1e-12);
    }

    private double Go(int strides, double gain, double speedMmS = 4)
    {
        Sweep.Repeat(strides, () => watch.Observe(new Stride(0.5, gain * speedMmS / 2, speedMmS / 2, 0, 0), speedMmS, reactionS: 0.25));
        return watch.Gain;
    }
}
