using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class FollowingMonitorTests
{
    private const double StartMm = 3;
    private static readonly ControlPlan Creeping = Plan with { Monitors = Thresholds with { CreepMmS = 0.5 } };

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_ram_may_be_off_by_the_tolerance_half_its_travel_its_reaction_and_its_creep(int sign) =>
        Sweep.Above(0.125 + (1.5 / 2) + (4 * 0.25) + (0.5 * 0.5), offMm => Fails((-4, 0), (-2, -1.5 + (sign * offMm))));

    [Fact]
    public void The_next_window_counts_from_where_the_ram_is_and_allows_for_the_speed_before() =>
        Sweep.Above(0.125 + (0.5 / 2) + ((1 + 4) * 0.25) + (0.5 * 0.5), offMm => Fails((4, 0), (4, 1), (1, 0), (1, 1.5 + offMm)));

    [Fact]
    public void Nothing_is_judged_before_the_window_is_full_or_on_an_old_sample()
    {
        Assert.False(Fails((0, 99)));
        Assert.False(new FollowingMonitor(0, 0).Fails(AtRest with { PositionMm = Ends.Both(99), ElapsedS = 1, IsFresh = false }, Plan));
    }

    [Fact]
    public void A_window_stays_open_until_four_tolerances_have_been_commanded() => Sweep.Below(1, speed => Fails((speed, 0), (speed, 0), (0, 99)));

    [Theory]
    [InlineData(19, true)]
    [InlineData(20, false)]
    public void A_window_closes_after_ten_times_its_length_in_any_case(int cycles, bool isOpen) =>
        Assert.Equal(isOpen, Fails([.. new (double, double)[cycles], (0, 99)]));

    /// <summary>The verdict of the last of these cycles, which are half a window long.</summary>
    private static bool Fails(params (double CommandMmS, double TravelMm)[] cycles)
    {
        var (watch, fails) = (new FollowingMonitor(1, StartMm), false);
        foreach (var (command, travel) in cycles)
            fails = watch.Fails(AtRest with { Applied = new Ends(0, command), PositionMm = new Ends(0, StartMm + travel), ElapsedS = 0.25 }, Creeping);
        return fails;
    }
}
