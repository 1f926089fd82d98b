using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class SampleMonitorTests
{
    private SampleMonitor watch;
    private double longestCycles = 3;

    [Fact]
    public void The_rate_is_proven_by_one_whole_gap_and_in_doubt_as_soon_as_one_is_too_long()
    {
        Assert.False(Gaps(1, cycles: 1).IsProven);
        Assert.True(Gaps(1, cycles: 3).IsProven);
        Assert.Equal(4, Sweep.First(9, _ =>
        {
            watch.Count(isFresh: false, 2, longestCycles);
            return !watch.IsProven;
        }));
        Assert.False(Gaps(1, cycles: 1).IsProven);
        Assert.True(Gaps(1, cycles: 1).IsProven);
    }

    [Theory]
    [InlineData(1, 99)]
    [InlineData(30, 1)]
    public void The_third_long_gap_is_too_slow_whatever_came_before_the_first(int gapsBefore, int cyclesBefore)
    {
        Gaps(gapsBefore, cyclesBefore);
        Assert.Equal(3, Sweep.First(9, _ => Gaps(1, cycles: 20).IsTooSlow));
    }

    [Fact]
    public void Eight_short_gaps_make_up_for_a_long_one_and_no_more_than_three_are_remembered()
    {
        Gaps(10, cycles: 4);
        Assert.Equal(8, Sweep.First(20, _ => !Gaps(1, cycles: 1).IsTooSlow));
    }

    [Theory]
    [InlineData(2, null)]
    [InlineData(3, 45)]
    [InlineData(34, 2)]
    [InlineData(35, 1)]
    [InlineData(41, null)]
    public void Gaps_that_can_be_run_on_warn_when_they_average_half_a_cycle_more_than_certified(int cycles, int? warnsAfter)
    {
        longestCycles = 40;
        Gaps(1, cycles);
        Assert.Equal(warnsAfter, Sweep.First(50, _ => Gaps(1, cycles).IsSlowerThanCertified));
    }

    [Theory]
    [InlineData(null, 3)]
    [InlineData(0.25, 5)]
    [InlineData(9.0, 6)]
    public void A_gap_may_be_longer_than_certified_by_one_cycle_or_as_many_as_are_tolerated_and_the_delay_margin_bears(double? marginS, double cycles)
    {
        var law = Plan.Law with { Margins = marginS is { } delayS ? new StabilityMargins(2, delayS) : null };
        Assert.Equal(cycles, SampleMonitor.LongestGapCycles(Plan with { Monitors = Thresholds with { SampleCycles = 2, ToleratedSampleCycles = 4 } }, law));
    }

    private SampleMonitor Gaps(int count, int cycles)
    {
        for (int read = 1; read <= count * cycles; read++)
            watch.Count(isFresh: read % cycles == 0, certifiedCycles: 2, longestCycles);
        return watch;
    }
}
