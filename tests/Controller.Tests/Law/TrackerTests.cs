using Stressloop.Controller.Law;
using Stressloop.Controller.Plans;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Law;

/// <summary>The gain is 2/s and the rams begin at 5 mm.</summary>
public sealed class TrackerTests
{
    private static readonly MotionLoop Loop = new(GainPerS: 2, IntegralGainPerS2: 0, LagS: 0);

    private Tracker tracker = new(startMm: 5, integralMmS: 0);
    private double feedbackMmS;

    [Fact]
    public void On_a_path_the_error_is_what_a_lagging_ram_should_have_done_less_what_it_has()
    {
        var loop = Loop with { LagS = 3 * T };
        Assert.Equal(2 * (1 - 0.25), tracker.KeepPath(loop, At(0.25), offsetMm: 4, settles: false, T));
        Assert.Equal(0.75 * T / (0.01 + T), tracker.SwingMm, 1e-12);
        Assert.Equal(2 * (1.75 - 1), tracker.KeepPath(loop, At(1), offsetMm: 4, settles: false, T));
        Assert.Equal(0.75, tracker.SwingMm, 0.005);
        Assert.Equal(1, tracker.TravelMm);
    }

    [Fact]
    public void A_path_counts_from_where_the_rams_came_to_rest() => Assert.Equal(
        (0, 2), (tracker.KeepPath(Loop, At(3), 0, settles: true, T), tracker.KeepPath(Loop, At(3), 1, settles: false, T)));

    [Theory]
    [InlineData(0, T, 3 * 4 * T)]
    [InlineData(-1, T, 3 * 4 * T)]
    [InlineData(1, T, 0)]
    [InlineData(0, 9, 3 * 4 * 2 * T)]
    public void The_integrator_counts_two_periods_at_most_and_does_not_push_against_a_limit(int blocked, double elapsedS, double integralMmS) => Assert.Equal(
        (2 * 3) + integralMmS, tracker.KeepPath(Loop with { IntegralGainPerS2 = 4 }, At(0) with { Blocked = blocked, ElapsedS = elapsedS }, 3, false, T));

    [Fact]
    public void The_integrator_sinks_with_the_speed_and_does_not_rise_with_it()
    {
        tracker = new Tracker(5, integralMmS: 8);
        foreach (double velocityMmS in (double[])[0, 4, 2, -1, -4])
            tracker.Slow(velocityMmS);
        Assert.Equal(2, tracker.KeepPath(Loop, At(0), 0, false, T));
    }

    [Fact]
    public void A_rate_makes_up_for_lost_travel_only_as_far_as_half_its_velocity_asks()
    {
        double[] travels = [0, 0.25, 0.25, 0.25, 1.75, 9];
        Assert.Equal([0, 0.5, 1.5, 2, 0, -2], travels.Select(travelMm => KeepRate(4, At(travelMm))));
    }

    [Fact]
    public void A_hold_keeps_the_place_where_the_rams_have_settled_and_never_gives_it_up()
    {
        var loop = Loop with { LagS = 0.05 };
        double[] travels = [1, 2, 2.01, 1, 2];
        Assert.Equal([0, 0, -0.02, 2 * 0.05, 0], travels.Select(travelMm => Math.Round(KeepRate(0, At(travelMm), loop), 12)));
    }

    [Fact]
    public void The_travel_that_is_sent_while_the_rams_settle_is_not_owed()
    {
        var loop = Loop with { LagS = T };
        Sweep.Repeat(5, () => Assert.Equal(0, KeepRate(4, At(0), loop)));
        Assert.Equal(2 * 0.5, KeepRate(4, At(0), loop), 0.04);
    }

    [Theory]
    [InlineData(4, 0.25, 0)]
    [InlineData(4, 0.75, -0.5)]
    [InlineData(4, -0.25, 0.5)]
    [InlineData(-4, -0.25, 0)]
    [InlineData(-4, -0.53125, 0.0625)]
    public void After_a_stall_any_travel_between_none_and_what_was_sent_is_right(double velocityMmS, double travelMm, double correctionMmS)
    {
        KeepRate(velocityMmS, At(0));
        Assert.Equal(correctionMmS, KeepRate(velocityMmS, At(travelMm) with { Stalled = true }));
    }

    private static Progress At(double travelMm) => new(5 + travelMm, AppliedMmS: 0, Blocked: 0, T, Stalled: false);

    private double KeepRate(double velocityMmS, Progress now, MotionLoop? loop = null) =>
        feedbackMmS = tracker.KeepRate(loop ?? Loop, now with { AppliedMmS = velocityMmS + feedbackMmS }, velocityMmS, T);
}
