using Stressloop.Controller.Monitors;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>Four cycles fill a window, and 32 a slow one.</summary>
public sealed class OscillationMonitorTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_swing_trips_from_the_limit_on_at_the_end_of_its_fourth_window(int end)
    {
        Sweep.From(16, swing => TripsIn(Windows(swing, swing, swing, swing), Stress) == 16);
        Sweep.From(8 * 4, swing => TripsIn(Windows(swing, swing, swing, swing), value => Stress(value) with { NoiseMpa = 4 }) == 16);
        Assert.Equal(128, TripsIn(Slowly(16), Stress));

        Motion Stress(double value) => AtRest with { StressMpa = AtEnd(end, value) };
    }

    [Fact]
    public void A_growing_swing_counts_from_half_the_limit() => Sweep.From(8, first => TripsIn(Windows(first, 9, 12, 16), Both) == 16);

    [Fact]
    public void A_swing_that_loses_three_per_cent_a_window_is_dying_down()
    {
        Sweep.From(0.97 * 64, last => TripsIn(Windows(64, 64, 64, last), Both) == 16);
        Assert.Equal(20, TripsIn(Windows(64, 32, 32, 32, 32), Both));
    }

    [Theory]
    [InlineData(100, 100, 80, 80)]
    [InlineData(-100, -100, -80, -80)]
    [InlineData(100, 150, 140, 140)]
    public void A_swing_must_go_both_ways_within_a_window(params int[] window) =>
        Assert.Null(TripsIn(Enumerable.Range(0, 20).Select(cycle => (double)window[cycle % 4]), Both));

    [Fact]
    public void A_stress_that_follows_its_target_does_not_swing() =>
        Assert.Null(TripsIn(Windows(64, 64, 64, 64), value => Both(value) with { Aim = AtRest.Aim with { TargetMpa = value } }));

    [Theory]
    [InlineData(0, 0.25)]
    [InlineData(3, 6)]
    public void The_error_of_a_motion_may_swing_by_less_than_twice_the_following_tolerance_or_the_travel_of_its_cycles(double travelMm, double limitMm)
    {
        Sweep.From(limitMm, swing => TripsIn(Windows(swing, swing, swing, swing), Error) == 16);
        Assert.Equal(128, TripsIn(Slowly(limitMm), Error));

        Motion Error(double value) => AtRest with { Aim = AtRest.Aim with { MotionErrorMm = value, SwingMm = travelMm } };
    }

    [Theory]
    [InlineData(0, 16)]
    [InlineData(1, null)]
    public void Under_a_motion_the_stress_may_swing_only_in_cycles(double travelMm, int? tripsIn) => Assert.Equal(
        tripsIn, TripsIn(Windows(64, 64, 64, 64), value => Both(value) with { Aim = AtRest.Aim with { MotionErrorMm = 0, SwingMm = travelMm } }));

    private static Motion Both(double value) => AtRest with { StressMpa = Ends.Both(value) };

    private static IEnumerable<double> Windows(params double[] swings) => swings.SelectMany(swing => new[] { 32, 32 + swing, 32, 32 });

    private static IEnumerable<double> Slowly(double swing) => Enumerable.Range(0, 128).Select(cycle => cycle / 8 % 2 * swing);

    private static int? TripsIn(IEnumerable<double> signal, Func<double, Motion> motion)
    {
        var (watch, values) = (default(OscillationMonitor), signal.ToList());
        return Sweep.First(values.Count, cycle => watch.Persists(motion(values[cycle - 1]), Thresholds));
    }
}
