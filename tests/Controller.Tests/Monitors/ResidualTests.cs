using CsCheck;
using Stressloop.Controller.Monitors;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class ResidualTests
{
    private static readonly Reach Onward = new(Least: -0.5, Expected: 1, Most: 2, Slack: 0.25);

    [Fact]
    public void The_first_number_is_believed_whatever_it_is()
    {
        var residual = default(Residual);

        Assert.Equal((false, null), (residual.Take(double.NaN, Onward, 1), residual.Value));
        Assert.Equal((true, 999, 0), (residual.Take(999, Onward, 1), residual.Value, residual.Samples));
    }

    [Fact]
    public void A_sample_is_believed_within_its_reach_and_the_slack()
    {
        Sweep.UpTo(8 + 2 + 0.25, sample => After(sample).Samples == 0);
        Sweep.From(8 - 0.5 - 0.25, sample => After(sample).Samples == 0);
    }

    [Fact]
    public void In_a_wild_burst_the_prediction_stands_in_and_its_doubt_grows_but_not_the_slack()
    {
        Assert.Equal((10, 2, false), (After(99, -99).Value, After(99, -99).Samples, After(99, -99).IsShifted));
        Sweep.UpTo(8 + (3 * 2) + 0.25, sample => After(99, -99, sample).Samples == 0);
        Sweep.From(8 - (3 * 0.5) - 0.25, sample => After(99, -99, sample).Samples == 0);
    }

    [Fact]
    public void A_signal_that_has_jumped_lends_its_changes_to_the_prediction_and_never_comes_within_reach()
    {
        var residual = After([.. Enumerable.Range(0, 50).Select(sample => 16 + (1.5 * sample))]);

        Assert.Equal((9 + (1.5 * 49), 50, true), (residual.Value, residual.Samples, residual.IsShifted));
    }

    [Fact]
    public void A_difference_lasts_once_it_has_outlasted_a_burst_in_samples_and_in_time()
    {
        Assert.False(Wild(Residual.MostBurstSamples, lastS: 9).Lasts());
        Sweep.Above(Residual.LongestBurstS, seconds => Wild(Residual.MostBurstSamples + 1, seconds).Lasts());

        static Residual Wild(int samples, double lastS)
        {
            var residual = After();
            for (int n = 1; n <= samples; n++)
                residual.Take(double.NaN, Onward, n == 1 ? 99 : n == samples ? lastS : 0);
            return residual;
        }
    }

    [Fact]
    public void Reaches_add_up() => Assert.Equal(new Reach(0.5, 3, 5, 4.25), Onward + new Reach(1, 2, 3, 4));

    [Fact]
    public void No_burst_of_wild_samples_is_remembered_once_the_signal_is_back() =>
        Gen.OneOf(Gen.Double[1e3, 1e300], Gen.Double[-1e300, -1e3], Gen.Const(double.NaN)).Array[1, 30].Sample(
            burst => After([.. burst, 9 + burst.Length]).Equals(After([.. Enumerable.Range(9, burst.Length + 1).Select(sample => (double)sample)])),
            seed: "0N0XIzNsQ0O2",
            threads: 1);

    private static Residual After(params double[] samples)
    {
        var residual = default(Residual);
        residual.Believe(8);
        foreach (double sample in samples)
            residual.Take(sample, Onward, 1);
        return residual;
    }
}
