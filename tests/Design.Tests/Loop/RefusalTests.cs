using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Design.Tests.Loop;

/// <summary>Loops that look stable to a careless analysis.</summary>
public class RefusalTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void Wave_modes_that_nothing_damps_are_refused_though_the_slow_loop_is_fine(double slope)
    {
        var rig = Rigs.SteelRig with { Frame = new Frame(400, 0) };
        var gains = Rigs.Kappa(Rigs.SteelBar, rig, 0.998);

        Assert.True(LoopAnalysis.Estimate(Rigs.Case(Rigs.SteelBar, slope, rig, gains)) > 100);
        Assert.False(LoopCertificate.Passes(Rigs.Known(Rigs.SteelBar, slope, rig), gains));
    }

    [Fact]
    public void A_loop_that_neither_grows_nor_decays_is_refused() =>
        Assert.False(LoopCertificate.Passes(Rigs.Known(Rigs.SteelBar, 0, Rigs.SteelRig), new LoopGains(Ends.Zero)));

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(1e6)]
    [InlineData(-0.01)]
    public void A_senseless_gain_is_refused(double gain) =>
        Assert.False(LoopCertificate.Passes(Rigs.Known(Rigs.SteelBar, 0, Rigs.SteelRig), new LoopGains(new Ends(gain, 0))));

    [Fact]
    public void A_bar_with_too_many_modes_to_resolve_is_refused_as_not_converged()
    {
        var bar = new Bar(1e6, 100, 1e-3, 1e9);
        var verdict = LoopCertificate.Judge(Rigs.Known(bar, -1, Rigs.SoftRig), Rigs.Kappa(bar, Rigs.SoftRig, 0.9));

        Assert.False(verdict.Nominal.Converged);
        Assert.False(verdict.Certified);
    }

    [Fact]
    public void A_stable_gain_without_its_margin_is_refused()
    {
        var verdict = LoopCertificate.Judge(Rigs.Known(Rigs.SteelBar, 0, Rigs.SteelRig), new LoopGains(new Ends(0.25, 0)));

        Assert.True(verdict.Worst.ShowsDecay());
        Assert.InRange(verdict.GainMargin, 1.3, 1.5);
        Assert.False(verdict.Certified);
    }

    [Fact]
    public void A_gain_that_only_the_nominal_delay_allows_is_refused()
    {
        var gains = new LoopGains(new Ends(0.17, 0));
        var loose = Rigs.Known(Rigs.SteelBar, 0, Rigs.SteelRig, new RigTolerance(DelayCycles: 4));
        var verdict = LoopCertificate.Judge(loose, gains);

        Assert.True(LoopCertificate.Passes(Rigs.Known(Rigs.SteelBar, 0, Rigs.SteelRig), gains));
        Assert.False(verdict.Certified);
        Assert.Equal(5, loose.Case(verdict.WorstAt, gains).Rig.DelayCycles);
    }

    // A dashpot equal to the bar's impedance swallows waves whole, and equal lags make a double pole: both defeat an expansion in modes.
    [Theory]
    [InlineData(1, 2, 0.2)]
    [InlineData(5, 1, 1)]
    [InlineData(5, 2, 0)]
    [InlineData(5, 0, 0)]
    public void Degenerate_rigs_have_the_rate_of_their_neighbours(double damping, double actuatorMs, double sensorMs)
    {
        LoopRate RateOf(double nudge)
        {
            var rig = new RigModel(DrivenEnds.Both, 1, actuatorMs + nudge, sensorMs + (2 * nudge), new Frame(1, damping + nudge));
            return LoopAnalysis.Rate(Rigs.Case(Rigs.SoftBar, 1.4, rig, Rigs.Kappa(Rigs.SoftBar, rig, 0.8)));
        }

        Assert.True(RateOf(0).ShowsDecay());
        Assert.Equal(RateOf(0.005).RatePerS, RateOf(0).RatePerS, 0.02);
    }
}
