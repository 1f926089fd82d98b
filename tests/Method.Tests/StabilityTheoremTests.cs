using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method.Tests;

public sealed class StabilityTheoremTests
{
    [Theory]
    [InlineData(1.4, 0.25, 0.9, true)]
    [InlineData(1.4, 4, 0.81, true)]
    [InlineData(1.4, 4, 0.82, false)]
    [InlineData(-3, 2, 0.5, true)]
    public void A_known_bar_has_the_closed_form_rate(double slope, double muHat, double kappa, bool dissipative)
    {
        var guarantee = new StabilityTheorem(Bars.Known(slope)).Judge(Boundary.Reflecting(kappa, kappa), muHat);
        Assert.Equal(muHat - slope - (Math.Abs(slope) * Math.Cosh(muHat * Bars.Transit / 2)), guarantee.Rate, 1e-8);
        Assert.Equal(kappa * Math.Exp(muHat * Bars.Transit / 2), guarantee.Dissipation, 1e-12);
        Assert.Equal(dissipative, guarantee.Dissipative);
    }

    [Fact]
    public void Scaling_all_weights_changes_nothing()
    {
        var theorem = new StabilityTheorem(Bars.Random(Bars.Slope(1.4), 3));
        var boundary = Boundary.Reflecting(0.6, 0.8);
        Assert.Equal(theorem.Judge(boundary, 3, [1, 1.3]).Rate, theorem.Judge(boundary, 3, [50, 65]).Rate, 1e-10);
    }

    [Theory]
    [InlineData(0.8, 0.8)]
    [InlineData(0.5, 1)]
    [InlineData(-0.3, 0.9)]
    [InlineData(0.99999, 1)]
    public void Without_a_source_the_optimised_rate_is_the_true_one(double left, double right)
    {
        var guarantee = new StabilityTheorem(Bars.Known(0)).Judge(Boundary.Reflecting(left, right));
        Assert.True(guarantee.Certified);
        Assert.Equal(1, guarantee.Rate / (-Math.Log(Math.Abs(left * right)) / Bars.Transit), 1e-4);
    }

    [Fact]
    public void No_given_weights_beat_the_optimised_ones()
    {
        var theorem = new StabilityTheorem(Bars.Random(Bars.Slope(1.4, 0.4), 3));
        Gen.Select(Gen.Double[0.01, 1], Gen.Double[0.01, 1], Gen.Double[0, 1], Gen.Double[0, 1]).Sample(
            (left, right, fading, imbalance) =>
            {
                double muHat = -fading * Math.Log(left * right) / Bars.Transit;
                double logRatio = double.Lerp(
                    (muHat * Bars.Transit) + (2 * Math.Log(right)), (-muHat * Bars.Transit) - (2 * Math.Log(left)), imbalance);
                var given = theorem.Judge(Boundary.Reflecting(left, right), muHat, [Math.Exp(logRatio), 1]);
                var best = theorem.Judge(Boundary.Reflecting(left, right));
                Assert.True(given.Dissipative && best.Dissipative);
                Assert.True(best.Rate >= given.Rate - 1e-3, $"{best.Rate} < {given.Rate}");
            },
            seed: "0000000000a1",
            iter: 200,
            threads: 1);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(-7000, 1)]
    [InlineData(-1, 1.01)]
    public void Ends_that_absorb_nothing_are_never_certified(double slope, double kappa)
    {
        var guarantee = new StabilityTheorem(Bars.Known(slope)).Judge(Boundary.Reflecting(kappa, kappa));
        Assert.False(guarantee.Certified);
        Assert.Equal(kappa <= 1, guarantee.Dissipative);
    }

    [Fact]
    public void The_design_reaches_the_best_rate_with_the_gentlest_gain()
    {
        const double Slope = 3;
        var theorem = new StabilityTheorem(Bars.Known(Slope));
        var design = theorem.Design(kappa => Boundary.Reflecting(kappa, kappa), 1, 0);
        double halfFading = Math.Asinh(2 / (Slope * Bars.Transit));
        Assert.Equal((2 * halfFading / Bars.Transit) - (Slope * (1 + Math.Cosh(halfFading))), design.Guarantee.Rate, 0.01);
        Assert.InRange(design.Gain / Math.Exp(-halfFading), 1, 1.03);
        Assert.Equal(
            Math.Exp(-8 * Bars.Transit / 2), theorem.Design(kappa => Boundary.Reflecting(kappa, kappa), 1, 0, muHat: 8).Gain, 1e-6);
    }

    [Fact]
    public void A_bar_cut_in_two_has_the_guarantee_of_the_whole()
    {
        var slope = Bars.Slope(1.4);
        var whole = Bars.Random(slope, 3);
        var cut = new GalerkinSystem(
            whole.Basis, Arc.Bar(0.3, 100, 1, Coefficient.Random(slope)), Arc.Bar(0.7, 100, 1, Coefficient.Random(slope, 0, 0.3)));
        Assert.Equal(
            new StabilityTheorem(whole).Judge(Boundary.Reflecting(0.6, 0.7)).Rate,
            new StabilityTheorem(cut).Judge(Boundary.Chain(2, Bars.Gain(0.6), Bars.Gain(0.7))).Rate,
            1e-3);
    }

    [Theory]
    [InlineData(GermFamily.Normal, IndexSet.Total)]
    [InlineData(GermFamily.Uniform, IndexSet.Total)]
    [InlineData(GermFamily.Gamma, IndexSet.Total)]
    [InlineData(GermFamily.Gamma, IndexSet.Tensor)]
    public void The_fast_path_agrees_with_the_full_matrices(GermFamily family, IndexSet indices)
    {
        var system = Bars.Random(Bars.Slope(0.2, 0.5, terms: 2), 2, Bars.GermOf(family), indices);
        Assert.Equal(RateByDefinition(system, 3), new StabilityTheorem(system).Judge(Boundary.Reflecting(0.5, 0.5), 3).Rate, 1e-5);
    }

    [Fact]
    public void A_source_with_independent_entries_has_the_rate_of_the_definition()
    {
        var source = new Coefficient[,] { { 0.3 * Coefficient.Germ(0), Coefficient.Position }, { 0.5, 1 + (0.2 * Coefficient.Germ(1)) } };
        var system = new GalerkinSystem(new ChaosBasis(Germ.Uniform, 2, 3), new Arc(1, new Coefficient[,] { { 2, 0 }, { 0, -3 } }, source));
        Assert.Equal(RateByDefinition(system, 1), new StabilityTheorem(system).Judge(Boundary.Reflecting(0.5, 0.5), 1).Rate, 1e-4);
    }

    [Fact]
    public void With_random_speeds_the_corollary_is_stricter_than_the_theorem()
    {
        var system = new GalerkinSystem(new ChaosBasis(Germ.Normal, 1, 3), Arc.Bar(1, 100 + (10 * Coefficient.Germ(0)), 1, 0.5));
        var theorem = new StabilityTheorem(system);
        var boundary = Boundary.Reflecting(0.8, 0.8);
        var corollary = theorem.CheckCorollary(boundary, 3);
        Assert.Equal(Math.Sqrt(100 + (10 * Germ.Normal.Quadrature(6).Nodes[0])), corollary.SlowestSpeed, 0.01);
        Assert.InRange(theorem.Judge(boundary, 3).Dissipation, 0.8, corollary.Dissipation);
        Assert.True(corollary.Holds);
        Assert.False(theorem.CheckCorollary(boundary, 4).Holds);
    }

    [Fact]
    public void A_random_reflection_is_judged_by_the_norm_of_its_Galerkin_matrix()
    {
        var system = new GalerkinSystem(new ChaosBasis(Germ.Uniform, 1, 4), Arc.Bar(1, 100 + (30 * Coefficient.Germ(0)), 1, 0));
        var boundary = Boundary.Chain(1, Bars.Gain(0.5), Bars.Gain(0.5));
        double norm = system.DiagonalizeBoundary(boundary).L2Norm();
        Assert.InRange(norm, 0.55, 0.65);
        Assert.Equal(norm, new StabilityTheorem(system).Judge(boundary, 0).Dissipation, 1e-12);
    }

    private static double RateByDefinition(GalerkinSystem system, double muHat) => muHat + system.Diagonalize(0).Min(form =>
    {
        double[] weights =
            [.. form.Speeds.Select(speed => Math.Exp(-muHat * (speed > 0 ? form.Position : form.Position - 1) / speed) / Math.Abs(speed))];
        var w = Matrix<double>.Build.DenseOfDiagonalArray(weights);
        var root = Matrix<double>.Build.DenseOfDiagonalArray([.. weights.Select(weight => 1 / Math.Sqrt(weight))]);
        return (root * ((w * form.Source) + (form.Source.Transpose() * w)) * root).Evd(Symmetricity.Symmetric).EigenValues[0].Real;
    });
}
