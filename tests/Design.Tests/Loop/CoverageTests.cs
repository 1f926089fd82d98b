using MathNet.Numerics.Distributions;
using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Method;
using Stressloop.Plant;

namespace Stressloop.Design.Tests.Loop;

public class CoverageTests
{
    [Theory]
    [InlineData(1, 0.999)]
    [InlineData(4, 0.999)]
    [InlineData(9, 0.95)]
    [InlineData(2, 0.999999999)]
    public void Equal_weights_give_the_chi_squared_quantile_rounded_up(int terms, double probability)
    {
        double exact = ChiSquared.InvCDF(terms, probability);

        Assert.InRange(WeightedSquares.Quantile([.. Enumerable.Repeat(1.0, terms)], Germ.Normal.Cdf, probability), exact, 1.01 * exact);
    }

    [Theory]
    [InlineData("normal")]
    [InlineData("uniform")]
    [InlineData("gamma")]
    public void The_set_holds_the_stated_share_of_drawn_specimens(string distribution)
    {
        var germ = distribution switch { "normal" => Germ.Normal, "uniform" => Germ.Uniform, _ => Germ.Gamma(4) };
        var set = Set(Rigs.SoftBar, 1, 0.1, 0.02, germ, 0.95);
        var random = new Random(7);
        const int Draws = 40_000;

        int inside = Enumerable.Range(0, Draws).Count(_ => germ.Sample(random, set.Dimension).Select((xi, k) => Math.Pow(xi / set.GermReach[k], 2)).Sum() <= 1);

        Assert.InRange((double)inside / Draws, 0.946, 0.958);
    }

    [Theory]
    [InlineData("soft", 9)]
    [InlineData("soft", 19)]
    [InlineData("steel", 0.12)]
    public void No_drawn_specimen_and_rig_is_slower_than_the_worst_case(string kind, double gain)
    {
        var (bar, rig, set) = kind == "soft"
            ? (Rigs.SoftBar, Rigs.SoftRig, Set(Rigs.SoftBar, 1, 0.15, 0.01, Germ.Normal, 0.999))
            : (Rigs.SteelBar, Rigs.SteelRig, Set(Rigs.SteelBar, -400, 100, 0.03, Germ.Normal, 0.999));
        var problem = new LoopProblem(set, draw => draw.On(bar), rig, new RigTolerance(1, 0.2, 0, 0.2, 0.1), 1e-3, 1);
        var gains = new LoopGains(Ends.Both(gain).Only(rig.Driven), kind == "soft" ? 0 : 5);
        var verdict = LoopCertificate.Decide(problem, gains, 1);
        Assert.True(verdict.Certified);
        Assert.True(verdict.Worst.RatePerS < 0.9 * verdict.Nominal.RatePerS);

        var random = new Random(3);
        for (int i = 0; i < 40; i++)
        {
            double[] rigPoint = [.. Enumerable.Range(0, 4).Select(_ => Math.Clamp((4 * random.NextDouble()) - 2, -1, 1))];
            var at = new Variation(CoveredSet.Unit(Germ.Normal.Sample(random, set.Dimension)), rigPoint, random.Next(-1, 2));
            Assert.True(LoopAnalysis.DecaysFasterThan(problem.Case(at, gains), 0.99 * verdict.Worst.RatePerS, 1), $"draw {i}");
        }
    }

    [Fact]
    public void A_gain_that_holds_only_the_mean_specimen_is_refused()
    {
        var problem = new LoopProblem(Set(Rigs.SoftBar, 1.4, 0.4, 0, Germ.Normal, 0.999), draw => draw.On(Rigs.SoftBar), Rigs.SoftRig, new(), 1e-3, 2);
        var gains = Rigs.Kappa(Rigs.SoftBar, Rigs.SoftRig, 0.8);
        var verdict = LoopCertificate.Judge(problem, gains);

        Assert.True(verdict.Nominal.ShowsDecay());
        Assert.False(verdict.Certified);
        Assert.True(problem.Case(verdict.WorstAt, gains).Specimen.MeanSlopePerS() > 2.3);
    }

    private static CoveredSet Set(Bar bar, double mean, double std, double modulusStd, Germ germ, double coverage)
    {
        var field = new RandomField(bar.LengthMm, mean, std, Kernel.Gaussian(0.3 * bar.LengthMm), 4);
        Func<double, double>[] shapes = [.. Enumerable.Range(0, 4).Select(k => (Func<double, double>)(x => field.Shapes(x)[k]))];
        return new CoveredSet(bar, new Scatter(field.Mean, shapes, 0.05 * std, modulusStd, germ.Cdf), coverage);
    }
}
