using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>The stress limit is 100 MPa, so a rise of 20 is needed. It counts from 3 MPa.</summary>
public sealed class StiffnessMonitorTests
{
    private static readonly Stride Loading = new(Seconds: 0.5, MovedMm: 0.25, CommandedMm: 1, DueMm: 0, JitterMm: 0);

    [Fact]
    public void It_measures_from_the_set_stress_over_a_fifth_of_the_limit()
    {
        Sweep.From(3, fromMpa => After(Thresholds, (fromMpa, Loading), (30, Loading)).Factor > 0);
        Sweep.From(20, riseMpa => After(Thresholds, (3, Loading), (3 + riseMpa, Loading)).Factor > 0);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void The_factor_is_the_least_that_the_travel_and_all_its_doubt_allow(int sign)
    {
        var watch = After(Thresholds, (3, Loading), (10, Loading), (67, Loading with { DueMm = sign * 0.25, JitterMm = 0.01 }));
        Assert.Equal(1 / (0.5 + 0.002 + (3 * 0.01) + (0.5 * 0.25 / 2)), watch.Factor, 1e-12);
    }

    [Fact]
    public void A_position_that_does_not_rise_tells_nothing() =>
        Sweep.Above(0, travelMm => After(Thresholds, (3, Loading), (30, Loading with { MovedMm = travelMm })).Factor != 0);

    [Fact]
    public void Only_a_new_highest_stress_is_judged()
    {
        double factor = After(Thresholds, (3, Loading), (30, Loading)).Factor;
        Sweep.Above(30, nextMpa => After(Thresholds, (3, Loading), (30, Loading), (nextMpa, Loading)).Factor != factor);
        Assert.Equal(factor, After(Thresholds, (3, Loading), (30, Loading), (40, Loading with { CommandedMm = 0 })).Factor);
    }

    [Fact]
    public void A_jump_a_fall_or_much_flow_ends_the_first_loading()
    {
        Sweep.Above(32 + 5, jumpMpa => After(Thresholds, (3, Loading), (9, Loading), (9 + jumpMpa, Loading with { CommandedMm = -0.25 })).HasEnded);
        Sweep.Above(10, fallMpa => After(Thresholds, (3, Loading), (15, Loading), (15 - fallMpa, Loading)).HasEnded);
        Sweep.Above(100 / 64.0, travelMm => After(Thresholds, (3, Loading), (4, Loading with { MovedMm = travelMm }), (5, Loading)).HasEnded);
        Assert.False(After(Thresholds with { MostMmPerMpa = 1 }, (3, Loading), (4, Loading with { MovedMm = 9 }), (5, Loading)).HasEnded);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.5, 0.25)]
    public void An_elastic_specimen_is_softer_if_it_takes_three_tenths_more_travel_beyond_doubt_and_seating(double mostMmPerMpa, double unseatedMm)
    {
        var elastic = Thresholds with { MostMmPerMpa = mostMmPerMpa, UnseatedMm = unseatedMm };
        Sweep.Past((1.3 * 20 * mostMmPerMpa) + 0.002 + unseatedMm, travelMm => IsSofter(elastic, travelMm));
        Assert.False(IsSofter(elastic, 0.002));
        Assert.False(IsSofter(Thresholds, 99));

        static bool IsSofter(MonitorSettings guards, double travelMm) => After(guards, (3, Loading), (23, Loading with { MovedMm = travelMm })).IsSofter;
    }

    private static StiffnessMonitor After(MonitorSettings guards, params (double StressMpa, Stride Stride)[] samples)
    {
        var watch = default(StiffnessMonitor);
        foreach (var (stressMpa, stride) in samples)
            watch.Observe(stride, stressMpa, Plan, guards);
        return watch;
    }
}
