using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method.Tests;

public sealed class BoundaryTests
{
    [Fact]
    public void The_papers_physical_law_is_its_pair_of_reflections()
    {
        double[,] reflection = Bars.Known(0).Reflection(Boundary.Physical(new[,] { { Bars.Gain(0.7), 0 }, { 0, -Bars.Gain(0.4) } }));
        Assert.Equal([0, 0.7, 0.4, 0], reflection.Cast<double>().Select(entry => Math.Round(entry, 12)));
    }

    [Fact]
    public void A_step_reflects_and_transmits_by_its_impedances()
    {
        // Impedances 10 and 30. R is half the velocity that a wave carries, up to its sign.
        var system = new GalerkinSystem(ChaosBasis.Deterministic, Arc.Bar(1, 100, 1, 0), Arc.Bar(1, 300, 3, 0));
        double[,] reflection = system.Reflection(Boundary.Chain(2, 0, 0));
        Assert.Equal(2.0 * 10 / 40, reflection[1, 0], 1e-12);
        Assert.Equal((30.0 - 10) / 40, reflection[2, 0], 1e-12);
    }

    [Fact]
    public void Conditions_that_leave_a_wave_open_are_refused()
    {
        var twice = Boundary.Physical(new double[2, 2], new double[,] { { 1, 0 }, { 2, 0 } });
        Assert.Contains("do not determine", Assert.Throws<MethodException>(() => Bars.Known(0).Reflection(twice)).Message);
        Assert.Throws<MethodException>(() => Bars.Known(0).Reflection(Boundary.Chain(1, -0.1, 0)));
        Assert.Throws<ArgumentException>(() => Bars.Known(0).Reflection(Boundary.Chain(2, 0, 0)));
    }

    [Fact]
    public void The_norms_of_known_matrices()
    {
        double[,] ends = { { 0, 4 }, { 0.04, 0 } }, rotation = { { 0.6, 0.6 }, { -0.6, 0.6 } }, triangle = { { 0.5, 100 }, { 0, 0.2 } };
        var (value, scaling) = BoundaryNorms.Rho2(ends);
        Assert.Equal(0.4, value, 1e-6);
        Assert.Equal(10, scaling[1] / scaling[0], 1e-4);
        Assert.Equal(0.4, BoundaryNorms.RhoInfinity(ends), 1e-12);
        Assert.Equal(0.6 * Math.Sqrt(2), BoundaryNorms.Rho2(rotation).Value, 1e-6);
        Assert.Equal(1.2, BoundaryNorms.RhoInfinity(rotation), 1e-12);
        Assert.Equal(0.5, BoundaryNorms.Rho2(triangle).Value, 1e-6);
        Assert.Equal(0, BoundaryNorms.Rho2(new double[2, 2]).Value);
    }

    [Fact]
    public void Rho2_lies_between_the_spectral_radius_and_rho_infinity_and_ignores_scaling() =>
        Gen.Int[2, 5].SelectMany(size => Gen.Int[-100, 100].Select(entry => entry / 100.0).Array2D[size, size]).Sample(
            entries =>
            {
                var matrix = Matrix<double>.Build.DenseOfArray(entries);
                double rho2 = BoundaryNorms.Rho2(entries).Value;
                Assert.InRange(
                    rho2, matrix.Evd().EigenValues.Max(value => value.Magnitude) - 1e-6, BoundaryNorms.RhoInfinity(entries) + 1e-5);
                Assert.Equal(
                    rho2, BoundaryNorms.Rho2(matrix.MapIndexed((i, j, entry) => entry * Math.Pow(7, i - j)).ToArray()).Value, 1e-5);
            },
            seed: "0000000000a1",
            iter: 30,
            threads: 1);
}
