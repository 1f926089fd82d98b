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

    [Fact]
    public void Rams_that_have_hardly_moved_yet_have_no_usual_share() =>
        Sweep.Past((0.1 * 10.0015) + 0.003 - (10 * 0.5) + 0.0015, backMm => After(After(default, 0.003, 0.003), 10, -backMm).Direction == 1);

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

    [Theory]
    [InlineData(0, 116, 124)]
    [InlineData(0.5, 81, 87)]
    public void A_lasting_loss_becomes_the_usual_share_five_times_more_slowly_than_otherwise(double share, int from, int to)
    {
        var watch = Steady(1000, share: 1);
        Assert.InRange(Sweep.First(200, _ => (watch = After(watch, 1000, share * 1000)).Direction == 0) ?? 0, from, to);
    }

    [Fact]
    public void That_takes_about_as_long_in_shorter_strides()
    {
        var watch = Steady(1000, share: 1);
        int? strides = Sweep.First(400, _ =>
        {
            watch.Observe(new Stride(Seconds / 2, 0, 0, 500, 0), ReactionS);
            return watch.Direction == 0;
        });
        Assert.InRange(strides ?? 0, 2 * 110, 2 * 130);
    }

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
