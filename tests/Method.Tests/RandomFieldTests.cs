using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Stressloop.Method.Tests;

public sealed class RandomFieldTests
{
    [Theory]
    [InlineData(400)]
    [InlineData(5)]
    [InlineData(20_000)]
    public void The_exponential_kernel_has_its_closed_form_eigenpairs(double correlation)
    {
        const double Length = 1000, Std = 0.3;
        var field = new RandomField(Length, 0, Std, Kernel.Exponential(correlation), 8);
        for (int k = 0; k < field.Terms; k++)
        {
            // ψ ∝ cos(ωx − θ) with tan θ = 1/(ωℓ), and the right end demands ωL = kπ + 2θ.
            double Phase(double w) => Math.Atan2(1, w * correlation);
            double omega = Brent.FindRoot(
                w => (w * Length) - (k * Math.PI) - (2 * Phase(w)), k * Math.PI / Length, (k + 1) * Math.PI / Length, 1e-15);
            double eigenvalue = 2 * Std * Std * correlation / (1 + Math.Pow(omega * correlation, 2));
            double norm = Math.Sqrt((Length / 2) + (Math.Sin(2 * Phase(omega)) / (2 * omega)));
            Assert.Equal(1, field.Eigenvalues[k] / eigenvalue, 1e-8);
            foreach (double x in new[] { 0, 137, 500, 1000 })
                Assert.Equal(Math.Sqrt(eigenvalue) * Math.Cos((omega * x) - Phase(omega)) / norm, field.Shapes(x)[k], 1e-7);
        }
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(1.7)]
    [InlineData(2.5)]
    [InlineData(3)]
    [InlineData(7.3)]
    [InlineData(120)]
    public void A_Matern_kernel_is_a_gamma_mixture_of_Gaussian_ones(double order)
    {
        foreach (double r in new[] { 1e-3, 0.1, 0.9, 2.5, 6 })
        {
            double Integrand(double u) =>
                Math.Exp((order * u) - Math.Exp(u) - (order * r * r / 2 / Math.Exp(u)) - SpecialFunctions.GammaLn(order));
            double expected = Enumerable.Range(-4000, 4800).Sum(i => Integrand(i * 0.01) * 0.01);
            Assert.Equal(expected, Kernel.Matern(order, 2).Correlation(2 * r), 1e-10);
        }
    }

    [Fact]
    public void A_very_smooth_Matern_kernel_is_nearly_Gaussian() =>
        Assert.Equal(Kernel.Gaussian(1).Correlation(1.3), Kernel.Matern(Kernel.MaxSmoothness, 1).Correlation(1.3), 1e-3);

    [Fact]
    public void One_measurement_pulls_the_mean_by_its_surprise()
    {
        var field = new RandomField(1, 2, 0.5, Kernel.Exponential(0.3), 6, [new Measurement(0.4, 3)]);
        Assert.Equal(2 + Math.Exp(-1), field.Mean(0.7), 1e-10);
        Assert.Equal(0.25 * (1 - Math.Exp(-2)), field.Variance(0.7), 1e-10);
        Assert.Equal(3, field.Value(0.4, [1, -2, 1, 3, -1, 2]), 1e-3);
    }

    [Fact]
    public void Conditioned_shapes_solve_the_integral_equation()
    {
        var field = new RandomField(2, 0, 1.5, Kernel.Matern(0.8, 0.5), 4, [new Measurement(0.5, 1), new Measurement(2, -1)]);
        double[] points = [.. Enumerable.Range(0, 1000).Select(i => (i + 0.5) / 500)];
        for (int k = 0; k < field.Terms; k++)
            Assert.Equal(
                field.Eigenvalues[k] * field.Shapes(1.1)[k], points.Sum(y => field.Covariance(1.1, y) * field.Shapes(y)[k]) / 500, 2e-5);
        Assert.Equal(points.Sum(field.TruncatedVariance) / points.Sum(field.Variance), field.ExplainedVariance, 1e-4);
    }

    [Fact]
    public void The_terms_never_carry_more_variance_than_the_field() =>
        Gen.Select(Gen.Double[-1.5, 3], Gen.Double[-2, 1], Gen.Int[1, 12], Gen.Int[0, 50].ArrayUnique[0, 4], Gen.Double[0, 1]).Sample(
            (order, correlation, terms, places, x) =>
            {
                var kernel = order > 2
                    ? Kernel.Gaussian(Math.Pow(10, correlation))
                    : Kernel.Matern(Math.Exp(order), Math.Pow(10, correlation));
                var field = new RandomField(1, 0, 1, kernel, terms, [.. places.Select(place => new Measurement(place / 50.0, 0))]);
                Assert.InRange(field.TruncatedVariance(x), 0, field.Variance(x) + 2e-3);
                Assert.InRange(field.ExplainedVariance, 1e-3, 1);
            },
            seed: "0000000000a1",
            iter: 12,
            threads: 1);

    [Fact]
    public void Impossible_fields_are_refused()
    {
        Assert.Throws<ArgumentException>(() => Kernel.Gaussian(double.NaN));
        Assert.Throws<ArgumentException>(() => new RandomField(1, 0, -1, Kernel.Gaussian(1), 2));
        Assert.Throws<ArgumentException>(() => new RandomField(1, 0, 1, Kernel.Gaussian(1), 2, [new(0.5, 1), new(0.5, 2)]));
        Assert.Throws<ArgumentException>(() => new RandomField(1, 0, 1, Kernel.Gaussian(1), 2, [new(1.5, 1)]));
    }
}
