using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class LoadMonitorTests
{
    [Fact]
    public void The_load_is_lost_when_both_ends_keep_less_than_their_share_of_what_both_carried()
    {
        Sweep.Below(16, leftMpa => IsLost(Plan, AtRest with { StressMpa = new Ends(64, 90) }, At(0) with { StressMpa = new Ends(leftMpa, 0) }));
        Sweep.Below(16, leftMpa => IsLost(Plan, AtRest with { StressMpa = new Ends(90, 64) }, At(0) with { StressMpa = new Ends(0, leftMpa) }));
    }

    [Fact]
    public void It_takes_three_new_samples_in_a_row()
    {
        var (watch, old) = (default(LoadMonitor), At(0) with { IsFresh = false });
        Motion[] samples = [At(64), At(64), At(0), At(0), At(64), At(0), old, old, At(0), At(0)];
        Assert.Equal(samples.Length, Sweep.First(samples.Length, n => watch.IsLost(samples[n - 1], Plan)));
    }

    [Fact]
    public void A_load_that_is_small_or_within_the_noise_cannot_be_lost()
    {
        Sweep.From(16, carriedMpa => IsLost(Plan, At(carriedMpa), At(0)));
        Sweep.From(8 * 4, carriedMpa => IsLost(Plan, At(carriedMpa), At(0) with { NoiseMpa = 4 }));
    }

    [Fact]
    public void The_past_load_fades() => Sweep.Below(0.25 * 64 * 0.75, leftMpa => IsLost(Plan, At(64), At(20), At(20), At(leftMpa)));

    [Theory]
    [InlineData(32, 8)]
    [InlineData(99, 16)]
    [InlineData(0, 16)]
    [InlineData(-32, 16)]
    public void No_more_than_a_positive_target_counts_as_carried(double targetMpa, double lostBelowMpa) =>
        Sweep.Below(lostBelowMpa, leftMpa => IsLost(Plan, At(64), At(leftMpa) with { Aim = AtRest.Aim with { TargetMpa = targetMpa } }));

    [Fact]
    public void A_reversed_load_is_a_load_unless_a_recipe_runs()
    {
        var forming = Plan with { Law = LawOf(RecipeOf()) };
        Assert.False(IsLost(Plan, At(64), AtRest with { StressMpa = new Ends(-64, 0) }));
        Assert.False(IsLost(Plan, At(64), AtRest with { StressMpa = new Ends(0, -64) }));
        Assert.True(IsLost(forming, At(64), At(-64)));
    }

    [Fact]
    public void A_spike_was_never_carried()
    {
        var (monitor, spike) = (default(LoadMonitor), At(64));
        Assert.Null(Sweep.First(9, n => monitor.IsLost(n == 1 ? spike : At(0), Plan)));
    }

    [Fact]
    public void Where_no_load_is_expected_none_is_lost_and_the_past_is_forgotten()
    {
        var free = At(0) with { Aim = AtRest.Aim with { ExpectsLoad = false } };
        Assert.False(IsLost(Plan, At(64), free));
        Assert.False(IsLost(Plan, At(64), free, At(0)));
    }

    [Fact]
    public void A_crack_is_seen_although_its_samples_are_still_set_aside() => Assert.True(IsLost(Plan, At(64), At(64) with { SetAsideMpa = Ends.Both(-64) }));

    [Fact]
    public void A_load_that_the_rams_have_taken_off_by_springing_back_is_not_lost()
    {
        double backMm = LoadMonitor.ShareOfDeflection * 64 * Thresholds.LeastMmPerMpa;
        Sweep.UpTo(backMm, mm => IsLost(Plan, At(64), Back(0, mm)));
        Assert.True(IsLost(Plan with { Monitors = Thresholds with { LeastMmPerMpa = 0 } }, At(64), Back(0, 9)));
        Assert.True(IsLost(Plan, At(64), At(64), Back(64, 9), Back(0, 9)));
        Assert.False(IsLost(Plan, At(64), Back(63, -9), Back(0, 0)));

        static Motion Back(double stressMpa, double mm) => At(stressMpa) with { PositionMm = new Ends(-mm, 0) };
    }

    private static Motion At(double stressMpa) => AtRest with { StressMpa = Ends.Both(stressMpa) };

    /// <summary>The first sample is read twice, so that it is no spike, and the last three times.</summary>
    private static bool IsLost(ControlPlan plan, params Motion[] samples)
    {
        var watch = default(LoadMonitor);
        return samples.Prepend(samples[0]).Append(samples[^1]).Append(samples[^1]).Any(sample => watch.IsLost(sample, plan));
    }
}
