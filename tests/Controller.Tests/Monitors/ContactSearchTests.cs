using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>Contact is 4 MPa, a stretch is 0.25 mm, and a zero may be 16 MPa.</summary>
public sealed class ContactSearchTests
{
    [Fact]
    public void It_listens_for_a_period_of_the_mains_and_eight_samples()
    {
        Sweep.Below(0.02, seconds => Read(Begun(seconds), 5, times: 8).IsListening);
        Assert.True(Read(Begun(1), 5, times: 7).IsListening);
        Assert.Equal((3, Ends.Both(2)), (Read(Begun(1), 5, times: 8).UnprovenMpa, Begun(1).ZeroMpa));
        Assert.Equal(3, Listened(noiseMpa: 3).NoiseMpa);

        static ContactSearch Begun(double seconds)
        {
            var search = new ContactSearch { ZeroMpa = Ends.Both(2) };
            search.Begin();
            Sweep.Repeat(2, () => search.Wait(seconds / 2));
            return search;
        }
    }

    [Theory]
    [InlineData(0, 1, 4, 4)]
    [InlineData(4, -1, 20, 6)]
    public void One_sample_makes_it_suspicious_and_several_make_it_sure(double noiseMpa, int sign, double suspectMpa, double sureMpa)
    {
        Sweep.From(suspectMpa, byMpa => Read(Listened(0, noiseMpa), sign * byMpa).Suspects);
        Sweep.From(sureMpa, byMpa => Read(Listened(0, noiseMpa), sign * byMpa, times: 24).HasLeft);
    }

    [Fact]
    public void The_onset_is_the_middle_of_the_samples_that_made_it_sure()
    {
        var search = Read(Read(Read(Listened(2), 2, atMm: 0.25), 9, atMm: 0.3), 2, atMm: 0.3);
        search = Read(Read(search, 10, atMm: 1), 10, atMm: 2, times: 2);
        Assert.Equal((new LoadPoint(1.5, 8), false), (search.Onset, search.HasFound));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, 4)]
    public void Contact_is_a_further_rise_by_a_quarter_of_the_contact_stress_or_twice_the_noise(double noiseMpa, double riseMpa)
    {
        Sweep.From(32 + riseMpa, stressMpa => Read(Read(Listened(0, noiseMpa), 32, times: 3), stressMpa, times: 24).HasFound);
        Assert.False(Read(Read(Listened(0, noiseMpa), -32, times: 3), -8, times: 24).HasFound);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, 4)]
    public void After_a_blow_the_rise_counts_from_where_the_load_has_surely_fallen_to(double noiseMpa, double marginMpa)
    {
        var struck = Read(Listened(0, noiseMpa), 32, times: 3);
        Sweep.From(16 + marginMpa, stressMpa => Read(Read(struck, 16, times: 3), stressMpa, times: 24).HasFound);
        Sweep.From(marginMpa, byMpa => Read(Read(struck, 32 - byMpa, times: 24), 32 + (marginMpa / 2), times: 24).HasFound);
        Assert.False(Read(Read(struck, 16, times: 2), 32, times: 24).HasFound);
        Assert.False(Read(Read(Read(struck, 16, times: 3), 8), 16, times: 24).HasFound);
        Assert.Equal(struck.Onset, Read(struck, 16, times: 3).Onset);
    }

    [Fact]
    public void A_reading_that_comes_half_way_back_has_not_left() => Sweep.From(2, stressMpa => Read(Read(Listened(), 9, times: 3), stressMpa).HasLeft);

    [Fact]
    public void A_level_that_stays_for_a_stretch_is_the_zero_and_each_later_stretch_counts_once_the_next_has_been_free()
    {
        Sweep.From(0.25, travelMm => Read(Listened(3), 3, travelMm) is { ZeroMpa.Left: 3, UnprovenMpa: 0 });
        var search = Read(Listened(3), 5, atMm: 0.25);
        Sweep.From(0.5, travelMm => Read(search, 3, travelMm).ZeroMpa == Ends.Both(5));
    }

    [Fact]
    public void No_stretch_ends_while_the_reading_may_be_leaving() => Assert.Equal(3, Read(Listened(3, noiseMpa: 2), 8, atMm: 1).UnprovenMpa, 1e-12);

    [Fact]
    public void A_shift_within_three_times_the_noise_is_averaged_in_and_counts_as_noise()
    {
        Sweep.Above(3, shiftMpa => Shifted(Listened(0, 1), shiftMpa).ZeroMpa.Left > 1);
        var search = Shifted(Listened(0, 2), 3);
        Assert.Equal(3 / 9.0, search.ZeroMpa.Left, 1e-12);
        Assert.Equal(Math.Sqrt(((8 * 4) + 9) / 9.0), search.NoiseMpa, 1e-12);
        Assert.Equal(Math.Sqrt(8 / 9.0), Shifted(Listened(0, 1), 3.5).NoiseMpa, 1e-12);
    }

    [Fact]
    public void Such_a_shift_counts_from_the_level_wherever_that_is() => Assert.Equal(8 + (3 / 9.0), Shifted(Listened(8, 2), 11).ZeroMpa.Left, 1e-12);

    [Fact]
    public void A_zero_that_drifts_is_followed_as_closely_after_a_long_search_as_after_a_short_one()
    {
        Assert.InRange(Followed(stretches: 400), 1e-4, 0.025);
        Assert.Equal(Followed(stretches: 400), Followed(stretches: 800), 1e-12);

        static double Followed(int stretches)
        {
            var search = Listened(0, 64);
            for (int stretch = 1; stretch <= stretches; stretch++)
                search = Read(search, 0, atMm: stretch);
            return Shifted(search, 0.25, atMm: stretches + 1).ZeroMpa.Left;
        }
    }

    [Fact]
    public void A_jump_that_stays_for_five_stretches_is_a_new_zero()
    {
        var left = Read(Read(Listened(), 0, atMm: 0.25), 9, atMm: 1, times: 3);
        Sweep.From(1 + 1.25, travelMm => Read(left, 9, travelMm) is { ZeroMpa.Left: 9, HasLeft: false });
        Assert.Equal(Ends.Both(9), Read(Read(left, 9, atMm: 3), 9, atMm: 4).ZeroMpa);
        Assert.Equal(Ends.Zero, Read(Read(left, 20, atMm: 1, times: 2), 20, atMm: 3).ZeroMpa);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, -1)]
    public void A_zero_beyond_the_limit_at_either_end_is_refused(int end, int sign) => Sweep.Above(16, zeroMpa =>
    {
        var (search, sample) = (default(ContactSearch), Sample(0) with { StressMpa = AtEnd(end, sign * zeroMpa) });
        search.Begin();
        search.Wait(1);
        Sweep.Repeat(9, () => search.Observe(sample, DrivenEnds.Left, 4, Thresholds with { ClearMm = 0 }));
        Assert.Equal(search.IsZeroTooLarge, search.ZeroMpa == Ends.Zero);
        return search.IsZeroTooLarge;
    });

    [Fact]
    public void A_known_specimen_is_searched_with_the_zero_and_noise_of_then_and_a_load_on_it_need_not_rise()
    {
        var search = Read(Listened(8, noiseMpa: 1), 8, atMm: 0.25);
        search.Resume(positionMm: 5, loaded: true);
        Assert.Equal((false, false, 1), (search.IsListening, Read(search, 8, atMm: 5).Suspects, search.NoiseMpa));
        Assert.True(Read(search, 40, atMm: 5, times: 3).HasFound);
        Assert.False(Read(search, -40, atMm: 5, times: 3).HasFound);
        Assert.False(Read(Read(search, 8, atMm: 6), 40, atMm: 6, times: 3).HasFound);
    }

    private static ContactSearch Shifted(ContactSearch search, double rawMpa, double atMm = 1) => Read(Read(search, rawMpa, atMm), rawMpa, atMm + 1);

    private static ContactSearch Read(ContactSearch search, double rawMpa, double atMm = 0, int times = 1)
    {
        Sweep.Repeat(times, () => search.Observe(Sample(rawMpa - search.ZeroMpa.Left, atMm), DrivenEnds.Left, contactMpa: 4, Thresholds));
        return search;
    }
}
