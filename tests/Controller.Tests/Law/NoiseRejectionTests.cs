using Stressloop.Controller.Monitors;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Law;

/// <summary>The small parts that keep noise and spikes from deciding anything.</summary>
public sealed class NoiseRejectionTests
{
    [Fact]
    public void A_level_is_passed_after_three_samples_in_a_row_that_add_up_to_ten_times_the_noise()
    {
        Sweep.From(18, lastMpa => ConfirmedAt(1, 1, lastMpa) == 3);
        Assert.Equal(6, ConfirmedAt(50, 50, -1, 50, 50, 50));
        Assert.Null(ConfirmedAt(50, -1, 1, 1, 1));
    }

    [Fact]
    public void A_reading_that_only_just_stays_beyond_it_is_believed_from_the_24th_sample_on()
    {
        var confirmation = default(Confirmation);
        Assert.Equal(24, Sweep.First(30, _ => confirmation.Add(0, noiseMpa: 2)));
        Assert.True(confirmation.Add(0, noiseMpa: 2));
    }

    [Theory]
    [InlineData(1, 2, 3)]
    [InlineData(1, 3, 2)]
    [InlineData(2, 1, 3)]
    [InlineData(2, 3, 1)]
    [InlineData(3, 1, 2)]
    [InlineData(3, 2, 1)]
    public void The_median_is_the_middle_one_of_the_last_three(double start, double second, double third)
    {
        var median = new MedianOfThree(start);
        Assert.Equal((start, 2), (median.Add(second), median.Add(third)));
    }

    [Theory]
    [InlineData(5, 0, 5)]
    [InlineData(6, 2, 5, 7)]
    [InlineData(7, 2, 4, 6, 8)]
    [InlineData(6, 2, 5, 40, 7)]
    [InlineData(6, 2, 5, 1, 7)]
    [InlineData(-6, 2, -5, -1, -7)]
    [InlineData(6, 4, 40, 4, 6, 8)]
    [InlineData(6, 4, -40, 4, 6, 8)]
    public void A_tally_of_three_or_more_leaves_out_the_reading_that_lies_furthest_out(double mean, double variance, params int[] readings)
    {
        var tally = default(Tally);
        foreach (int reading in readings)
            tally.Add(new Ends(reading, 2 * reading), DrivenEnds.Left);
        Assert.Equal(mean, tally.MeanMpa.Left, 1e-12);
        Assert.Equal(2 * mean, tally.MeanMpa.Right, 1e-12);
        Assert.Equal(variance, tally.Variance, 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Of_two_readings_that_lie_equally_far_out_it_leaves_out_the_first_at_both_ends(int sign)
    {
        var tally = default(Tally);
        foreach (var reading in (Ends[])[new(sign * 40, 99), new(sign * 40, 0), Ends.Zero, Ends.Zero, Ends.Zero])
            tally.Add(reading, DrivenEnds.Left);
        Assert.Equal(new Ends(sign * 10, 0), tally.MeanMpa);
    }

    private static int? ConfirmedAt(params double[] beyondMpa)
    {
        var confirmation = default(Confirmation);
        return Sweep.First(beyondMpa.Length, n => confirmation.Add(beyondMpa[n - 1], noiseMpa: 2));
    }
}
