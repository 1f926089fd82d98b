using Stressloop.Controller.Monitors;

namespace Stressloop.Controller.Tests.Monitors;

public sealed class ExtensometerMonitorTests
{
    private static readonly Lengths Still = new(0, 0, 0), Slipped = new(1, 0, 0);
    private static readonly Reach Anywhere = new() { Slack = 100 };

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void The_extension_is_between_a_quarter_and_four_times_the_travel_less_the_give_but_for_their_doubt(int sign)
    {
        const double DoubtMm = ExtensometerMonitor.SlackMm + (0.1 * ExtensometerMonitor.DoubtOfDeflection);
        Sweep.Past((ExtensometerMonitor.MostFactor * 0.4) + DoubtMm, extensionMm => Fails(extensionMm));
        Sweep.Past((0.4 / ExtensometerMonitor.MostFactor) - DoubtMm, extensionMm => !Fails(extensionMm));
        Sweep.Above(ExtensometerMonitor.SlackMm, extensionMm => FailsAfter(Still, new Lengths(sign * extensionMm, 0, 0)));

        bool Fails(double extensionMm) => FailsAfter(new Lengths(1, 2, 3), new Lengths(1 + (sign * extensionMm), 2 + (sign * 0.5), 3 + (sign * 0.1)));
    }

    [Fact]
    public void A_disagreement_takes_three_cycles_in_a_row()
    {
        var watch = new ExtensometerMonitor(Still);

        Assert.Equal(6, Sweep.First(9, cycle => watch.Fails(cycle == 3 ? Still : Slipped, Anywhere, Coarse.T)));
    }

    [Fact]
    public void A_step_cannot_begin_without_a_reading()
    {
        var watch = new ExtensometerMonitor(Still);

        Assert.True(watch.Fails(Still with { ExtensionMm = double.NaN }, Anywhere, Coarse.T));
        Assert.Equal(double.NaN, watch.BelievedMm);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_sample_beyond_what_the_rams_can_have_done_is_set_aside_and_fails_only_if_that_lasts(int sign)
    {
        var travel = new Reach(-0.25, 0.125, 0.5, Slack: 0.5);
        Sweep.Above((ExtensometerMonitor.MostFactor * 0.75) + 0.5, extensionMm => After(sign * extensionMm).IsSetAside);

        var watch = After(sign * 9);
        Assert.Equal(0.125, watch.BelievedMm);
        Assert.Equal(Residual.MostBurstSamples, Sweep.First(9, _ => watch.Fails(Still with { ExtensionMm = double.NaN }, travel, Coarse.T)));

        ExtensometerMonitor After(double extensionMm)
        {
            var fresh = new ExtensometerMonitor(Still);
            Assert.False(fresh.Fails(Still, travel, Coarse.T) || fresh.Fails(Still with { ExtensionMm = extensionMm }, travel, Coarse.T));
            return fresh;
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void After_half_a_millimetre_of_agreement_it_counts_afresh(int sign)
    {
        Sweep.Above(0.5, travelMm => FailsAfter(Still, new Lengths(sign * travelMm, sign * travelMm, 0), new Lengths(sign * travelMm, sign, 0)));
        Assert.True(FailsAfter(Still, new Lengths(0, sign, 0)));
    }

    /// <summary>The last sample is read three times.</summary>
    private static bool FailsAfter(Lengths start, params Lengths[] samples)
    {
        var watch = new ExtensometerMonitor(start);
        return samples.Append(samples[^1]).Append(samples[^1]).Any(sample => watch.Fails(sample, Anywhere, Coarse.T));
    }
}
