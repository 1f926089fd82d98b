using Stressloop.Controller.Monitors;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>A stride is as long as the watch's recent past, four reaction times. So each counts half as much as the next.</summary>
public sealed class SaturationMonitorTests
{
    private const double Seconds = 2, ReactionS = 0.5;

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Rams_are_behind_once_they_lack_a_tenth_of_the_recent_travel_whatever_share_they_usually_deliver(int way)
    {
        var steady = Steady(way * 1000, share: 0.75);
        Assert.Equal(0, steady.Direction);
        Sweep.Past(0.1 * 2000, lostMm => After(steady, way * 1000, way * (750 - lostMm)).Direction == way, within: 0.1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.25)]
    public void Neither_the_command_nor_the_loss_may_be_within_the_positions_doubt(double jitterMm)
    {
        double doubtMm = 0.003 + (3 * jitterMm);
        Sweep.Above(doubtMm, dueMm => After(default, dueMm, -9, jitterMm).Direction == 1);
        Sweep.Above((0.1 * 10) + doubtMm, backMm => After(default, 10, -backMm, jitterMm).Direction == 1);
    }

    [Theory]
    [InlineData(6, 0)]
    [InlineData(0, 1)]
    public void A_few_microns_of_travel_do_not_show_that_a_drive_delivers_all_that_it_is_told(double movedMm, int direction) =>
        Assert.Equal(direction, After(After(default, 0.003, 0.003), 10, movedMm).Direction);

    [Fact]
    public void A_ram_that_stops_because_its_command_has_sunk_is_not_behind()
    {
        // The recent travel, 500 + 1.5 x, must be 0.7 of a tenth of the usual one, which is near 10,000.
        var steady = Steady(1000, share: 1);
        Sweep.Past(140, dueMm => After(After(steady, dueMm, dueMm), dueMm, -99).Direction == 1, within: 3);
    }

    [Fact]
    public void Travel_while_none_is_due_counts_as_loading() =>
        Assert.Equal(1, After(After(After(default, 0, 1), 1, 1), 1, 1).Direction);

    [Fact]
    public void The_integrator_is_held_through_a_long_loss_but_not_for_good_and_a_smaller_loss_is_accepted_sooner()
    {
        Assert.InRange(SpellsBehind(share: 0), 100, 150);
        Assert.InRange(SpellsBehind(share: 0.5), 50, 100);
    }

    [Fact]
    public void That_time_does_not_depend_on_the_sample_rate() => Assert.Equal(1, SpellsBehind(0, stridesInASpell: 2) / SpellsBehind(0), 0.1);

    [Theory]
    [InlineData(1, 2)]
    [InlineData(-1, 0)]
    public void Time_and_travel_add_up_until_a_break_and_spells_of_slow_loading_for_good(int way, double spells)
    {
        var watch = After(After(default, way * 4, -way), way * 4, -way);
        Assert.Equal((4, 10, spells), (watch.BehindS, watch.BehindMm, watch.Spells));
        watch = After(watch, way * 4, way * 4);
        Assert.Equal((0, 0, spells), (watch.BehindS, watch.BehindMm, watch.Spells));
    }

    [Fact]
    public void A_spell_is_at_least_30_ms()
    {
        var watch = default(SaturationMonitor);
        watch.Observe(new Stride(0.06, -1, 0, 4, 0), reactionS: 0.001);
        Assert.Equal(2, watch.Spells);
    }

    private static double SpellsBehind(double share, double stridesInASpell = 1)
    {
        var watch = Steady(1000, share: 1);
        return Sweep.First(1000, _ =>
        {
            watch.Observe(new Stride(Seconds / stridesInASpell, share * 1000 / stridesInASpell, 0, 1000 / stridesInASpell, 0), ReactionS);
            return watch.Direction == 0;
        }) / stridesInASpell ?? double.PositiveInfinity;
    }

    private static SaturationMonitor Steady(double dueMm, double share)
    {
        var watch = default(SaturationMonitor);
        Sweep.Repeat(120, () => watch = After(watch, dueMm, share * dueMm));
        return watch;
    }

    private static SaturationMonitor After(SaturationMonitor watch, double dueMm, double movedMm, double jitterMm = 0)
    {
        watch.Observe(new Stride(Seconds, movedMm, 0, dueMm, jitterMm), ReactionS);
        return watch;
    }
}
