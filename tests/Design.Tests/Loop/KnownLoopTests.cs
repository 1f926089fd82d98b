using MathNet.Numerics;
using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Design.Tests.Loop;

/// <summary>Rates and margins against figures that were reached in other ways.</summary>
public class KnownLoopTests
{
    // The figures are the eigenvalues of one cycle of a spectral element. The two soft loops that grow at 150 Hz need degree 600: their bar
    // has modes at 850 and 1150 Hz that fold onto that one, and degree 160 misses them (it gives -2.32 and -1.84).
    [Theory]
    [InlineData("soft", 1.4, 0.8, 1.63178)]
    [InlineData("soft", 1.4, 0.9, -0.684374)]
    [InlineData("soft", 1.4, 0.3, -2.4993)]
    [InlineData("rigid", 1.0, 0.9, -1.86105)]
    [InlineData("steel", 0, 0.998, 285.739)]
    [InlineData("steel", -670, 0.998, 462.795)]
    [InlineData("steel", -670, 0.9, -464.493)]
    public void The_rate_agrees_with_a_spectral_element(string kind, double slope, double kappa, double expected)
    {
        var (bar, rig) = kind switch
        {
            "soft" => (Rigs.SoftBar, Rigs.SoftRig),
            "rigid" => (Rigs.SoftBar, Rigs.SoftRig with { Frame = null }),
            _ => (Rigs.SteelBar, Rigs.SteelRig),
        };
        var rate = LoopAnalysis.Rate(Rigs.Case(bar, slope, rig, Rigs.Kappa(bar, rig, kappa)));

        Assert.True(rate.Converged);
        Assert.Equal(expected, rate.RatePerS, 0.005 * Math.Abs(expected));
    }

    [Theory]
    [InlineData(0, 9.81817)]
    [InlineData(-670, 16.3576)]
    public void The_gain_margin_agrees_with_a_spectral_element(double slope, double expected)
    {
        var verdict = LoopCertificate.Judge(Rigs.Known(Rigs.SteelBar, slope, Rigs.SteelRig), Rigs.Kappa(Rigs.SteelBar, Rigs.SteelRig, 0.998));

        Assert.True(verdict.Certified);
        Assert.InRange(verdict.GainMargin, 0.995 * expected, expected * 1.0005);
    }

    // Far below its waves, a short bar between two springs is one spring S. With no lags, p(n+1) = p(n) + S T Σw(n − d), so the loop is a
    // polynomial: z^d (z − 1)² (z − m) + rams · S T (1 − m) z (k (z − 1) + k_i T z) = 0, where m is the filter's memory.
    [Theory]
    [InlineData(DrivenEnds.Left, 1, 0.1, 5, 0)]
    [InlineData(DrivenEnds.Right, 0, 0.3, 40, 0.002)]
    [InlineData(DrivenEnds.Both, 3, 0.02, 1, 0.004)]
    [InlineData(DrivenEnds.Both, 2, 0.2, 30, 0.001)]
    public void Integrator_filter_and_delay_agree_with_the_polynomial_of_a_plain_spring(DrivenEnds driven, int delay, double k, double ki, double filterS)
    {
        var bar = Rigs.SteelBar;
        var frame = new Frame(400, 0.5);
        double spring = 1 / ((15 / 1e5) + (2 / frame.StiffnessOn(bar.AreaMm2))), period = 1e-3, memory = filterS > 0 ? Math.Exp(-period / filterS) : 0;
        var z = new Polynomial(0, 1);
        var open = new Polynomial([.. new double[delay], 1]) * (z - 1) * (z - 1) * (z - memory);
        var law = z * ((z - 1) * k + (z * (ki * period))) * ((driven == DrivenEnds.Both ? 2 : 1) * spring * period * (1 - memory));
        double expected = -2 * Math.Log((open + law).Roots().Max(root => root.Magnitude)) / period;

        // Lags of 5 µs keep the rams from ringing the bar, and delay the loop by a hundredth of a cycle.
        var rig = new RigModel(driven, delay, 0.005, 0.005, frame);
        double rate = LoopAnalysis.Estimate(Rigs.Case(bar, 0, rig, new LoopGains(Ends.Both(k).Only(driven), ki, filterS)));

        Assert.Equal(expected, rate, 0.03 * Math.Abs(expected));
    }

    [Fact]
    public void Without_feedback_the_waves_of_a_clamped_bar_decay_at_minus_the_slope()
    {
        var rate = LoopAnalysis.Rate(Rigs.Case(Rigs.SoftBar, -3, Rigs.SoftRig with { Frame = null }, new LoopGains(Ends.Zero)));

        Assert.Equal(3, rate.RatePerS, 0.01);
    }

    [Fact]
    public void A_bar_cut_in_two_is_the_same_bar()
    {
        var whole = Rigs.SoftBar.Segments[0];
        var cut = new Bar([whole with { LengthMm = 370 }, whole with { LengthMm = 630 }]);
        var gains = Rigs.Kappa(cut, Rigs.SoftRig, 0.5);

        Assert.Equal(
            LoopAnalysis.Rate(Rigs.Case(Rigs.SoftBar, 1.4, Rigs.SoftRig, gains)).RatePerS,
                LoopAnalysis.Rate(Rigs.Case(cut, 1.4, Rigs.SoftRig, gains)).RatePerS, 1e-3);
    }

    [Fact]
    public void The_delay_margin_lies_between_the_last_stable_whole_cycle_and_the_first_unstable_one()
    {
        var gains = Rigs.Kappa(Rigs.SteelBar, Rigs.SteelRig, 0.998);
        int cycles = (int)LoopCertificate.Judge(Rigs.Known(Rigs.SteelBar, 0, Rigs.SteelRig), gains).DelayMarginMs;
        double RateWith(int extra) => LoopAnalysis.Rate(Rigs.Case(Rigs.SteelBar, 0, Rigs.SteelRig with { DelayCycles = 1 + extra }, gains)).RatePerS;

        Assert.True(RateWith(cycles) > 0);
        Assert.True(RateWith(cycles + 1) < 0);
    }
}
