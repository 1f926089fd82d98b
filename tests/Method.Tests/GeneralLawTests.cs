using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method.Tests;

public sealed class GeneralLawTests
{
    private static readonly Coefficient X = Coefficient.Position;

    [Fact]
    public void A_tapered_bar_stays_at_rest_under_a_uniform_stress()
    {
        // R = Δσ/2Z varies along the bar, and only the term in ∂ₓT keeps that from travelling.
        var system = new GalerkinSystem(ChaosBasis.Deterministic, Arc.Bar(1, 100 * (1 + X), 1 + (2 * X), 0));
        double Drift(int cells)
        {
            using var simulation = new Simulation(system, Boundary.Chain(1, 0, 0), cells);
            simulation.SetDeviation(0, 0, 1);
            simulation.AdvanceTo(0.25);
            return simulation.Deviation(0, 1).Mean.Max(stress => Math.Abs(stress - 1));
        }

        Assert.InRange(Drift(400), 0, 0.01);
        Assert.InRange(Drift(200) / Drift(400), 1.8, 2.2);
    }

    [Theory]
    [InlineData(2, 0, 0, -3)]
    [InlineData(-3, 0.5, 1, 2)]
    [InlineData(2, 0, 1, -3)]
    [InlineData(1, 2, 9.81, 1)]
    public void Any_advection_matrix_carries_a_ramp_as_the_law_says(double a, double b, double c, double d)
    {
        var system = new GalerkinSystem(ChaosBasis.Deterministic, new Arc(1, new Coefficient[,] { { a, b }, { c, d } }));
        using var simulation = new Simulation(system, Boundary.Reflecting(0, 0), 101);
        simulation.SetDeviation(0, X, 2 * X);
        simulation.AdvanceTo(0.02);
        Assert.Equal(0.5 - (0.02 * (a + (2 * b))), simulation.Deviation(0, 0).Mean[50], 1e-12);
        Assert.Equal(1 - (0.02 * (c + (2 * d))), simulation.Deviation(0, 1).Mean[50], 1e-12);
    }

    [Theory]
    [InlineData(GermFamily.Uniform)]
    [InlineData(GermFamily.Gamma)]
    public void With_random_speeds_the_moments_converge_to_those_of_direct_solves(GermFamily family)
    {
        const int Cells = 32;
        var germ = Bars.GermOf(family);
        var arc = Arc.Bar(1, 100 * (1 + (0.1 * (1 + X) * Coefficient.Germ(0) / 2)), 1, 1 + (0.5 * Coefficient.Germ(1)))
            .Holding(0, 70 + (2 * Coefficient.Germ(1)));
        Moments Solve(ChaosBasis basis, Arc law)
        {
            // Every solve takes the same short steps, so that all have the same numerical damping.
            using var simulation = new Simulation(new GalerkinSystem(basis, law), Boundary.Chain(1, 0.02, 0.03), Cells);
            simulation.SetDeviation(0, 0, Coefficient.Varying(x => 20 * Math.Cos(Math.PI * x)));
            for (int step = 1; step <= 150; step++)
                simulation.AdvanceTo(step * 0.001);
            return simulation.State(0, 1);
        }

        var (nodes, weights) = germ.Quadrature(7);
        var solves = (from i in Enumerable.Range(0, 7)
                      from j in Enumerable.Range(0, 7)
                      let direct = Solve(ChaosBasis.Deterministic, arc.Realize([nodes[i], nodes[j]]))
                      select (Weight: weights[i] * weights[j], Stress: direct.Mean)).ToArray();
        double Error(int degree)
        {
            var moments = Solve(new ChaosBasis(germ, 2, degree), arc);
            return Enumerable.Range(0, Cells).Max(cell =>
            {
                double mean = solves.Sum(solve => solve.Weight * solve.Stress[cell]);
                double variance = solves.Sum(solve => solve.Weight * Math.Pow(solve.Stress[cell] - mean, 2));
                return Math.Abs(moments.Mean[cell] - mean) + Math.Abs(moments.Variance[cell] - variance);
            });
        }

        double[] errors = [Error(1), Error(3), Error(5)];
        Assert.True(errors[1] < errors[0] / 4 && errors[2] < errors[1] / 4 && errors[2] < 2e-3, string.Join(", ", errors));
    }

    [Fact]
    public void Eigenvectors_stay_continuous_through_repeated_and_crossing_speeds()
    {
        // The speed's direction in the germs turns with x, its eigenvalues repeat, and at x = 0 and ½ all of them coincide.
        var turning = (Coefficient.Varying(Math.Cos) * Coefficient.Germ(0)) + (Coefficient.Varying(Math.Sin) * Coefficient.Germ(1));
        var speed = 5 + (X * (X - 0.5) * turning);
        var system = new GalerkinSystem(new ChaosBasis(Germ.Normal, 2, 2), new Arc(1, new Coefficient[,] { { speed, 0 }, { 0, -4 } }));
        var forms = system.Diagonalize(0);
        foreach (var (before, after) in forms.Zip(forms.Skip(1)))
        {
            Assert.InRange((after.Vectors - before.Vectors).L2Norm(), 0, 0.1);
            Assert.InRange(
                (after.Vectors.TransposeThisAndMultiply(after.Vectors) - Matrix<double>.Build.DenseIdentity(12)).L2Norm(), 0, 1e-12);
        }
    }

    [Fact]
    public void The_diagonal_form_has_the_same_steady_states_as_the_Galerkin_system()
    {
        // Without a source a constant R̂ is steady, so ζ = T̂ᵀR̂ must obey D̂ ∂ₓζ = −Q̂ ζ.
        var speed = 5 + (0.5 * Coefficient.Varying(Math.Cos) * Coefficient.Germ(0)) + (Coefficient.Varying(Math.Sin) * Coefficient.Germ(1));
        var forms = new GalerkinSystem(new ChaosBasis(Germ.Normal, 2, 2), new Arc(1, new Coefficient[,] { { speed, 0 }, { 0, -speed } }))
            .Diagonalize(0);
        var modes = Vector<double>.Build.Dense(12, i => 1 + i);
        Vector<double> Zeta(int station) => forms[station].Vectors.TransposeThisAndMultiply(modes);
        var transport = (Zeta(31) - Zeta(29)).MapIndexed(
            (wave, rise) => forms[30].Speeds[wave] * rise / (forms[31].Position - forms[29].Position));
        Assert.InRange(transport.L2Norm(), 10, 1000);
        Assert.InRange((transport + (forms[30].Source * Zeta(30))).L2Norm(), 0, 2e-3 * transport.L2Norm());
    }

    [Fact]
    public void Gershgorins_condition_is_sufficient_but_not_necessary()
    {
        var speed = 1 + (0.6 * (Coefficient.Germ(0) + Coefficient.Germ(1)));
        var margins = new GalerkinSystem(new ChaosBasis(Germ.Normal, 2, 1), Transport(speed)).CheckHyperbolicity();
        Assert.Equal(1 - 1.2, margins.GershgorinBound, 1e-12);
        Assert.Equal(1 - (0.6 * Math.Sqrt(2)), margins.SlowestSpeed, 1e-12);
    }

    [Fact]
    public void A_Gaussian_speed_loses_its_sign_at_a_high_degree_and_a_gamma_one_never_does()
    {
        var arc = Transport(1 + (0.4 * Coefficient.Germ(0)));
        var refusal = Assert.Throws<MethodException>(() => new GalerkinSystem(new ChaosBasis(Germ.Normal, 1, 4), arc));
        Assert.Contains("must run to the right", refusal.Message);
        Assert.Contains("gamma", refusal.Message);
        Assert.InRange(new GalerkinSystem(new ChaosBasis(Germ.Gamma(4), 1, 20), arc).CheckHyperbolicity().SlowestSpeed, 0.2, 0.3);
    }

    [Fact]
    public void Laws_that_the_method_cannot_treat_are_refused_with_the_cause()
    {
        static string Refusal(Arc arc) => Assert.Throws<MethodException>(() => new GalerkinSystem(ChaosBasis.Deterministic, arc)).Message;
        Assert.Contains("not hyperbolic", Refusal(Arc.Bar(1, -100, 1, 0)));
        Assert.Contains("one positive and one negative", Refusal(new Arc(1, new Coefficient[,] { { 5, 1 }, { 9.81, 5 } })));
        Assert.Contains("not finite", Refusal(Arc.Bar(1, 100, 1, 1 / X)));
        Assert.Contains("Give the basis 3 germs", Refusal(Arc.Bar(1, 100, 1, Coefficient.Germ(2))));
    }

    [Fact]
    public void For_seeded_random_certified_networks_the_observed_rate_is_never_below_the_guaranteed_one()
    {
        int certified = 0;
        for (int seed = 0; seed < 24; seed++)
        {
            var random = new Random(seed);
            double Draw(double size) => size * ((2 * random.NextDouble()) - 1);
            Coefficient Around(double mean, double spread, bool isRandom) =>
                mean + (Draw(spread) * X) + (isRandom ? (Draw(spread / 5) + (Draw(spread / 5) * X)) * Coefficient.Germ(random.Next(2)) : 0);
            Arc DrawArc() => new(
                1 + Draw(0.3),
                new Coefficient[,] { { Around(0, 0.3, false), Around(1, 0.3, seed % 2 == 0) }, { Around(4, 1, seed % 2 == 0), Draw(0.3) } },
                new Coefficient[,] { { Around(0, 0.3, true), Draw(0.2) }, { Around(0, 0.4, true), Draw(0.3) } });
            int arcs = 1 + (seed % 3);
            var system = new GalerkinSystem(
                new ChaosBasis(Bars.GermOf((GermFamily)(seed / 3 % 3)), 2, 2), [.. Enumerable.Range(0, arcs).Select(_ => DrawArc())]);
            var boundary = Boundary.Riemann(
                Matrix<double>.Build.Dense(2 * arcs, 2 * arcs, (_, _) => Draw(0.7 / Math.Sqrt(arcs))).ToArray());
            var guarantee = new StabilityTheorem(system).Judge(boundary);
            if (!guarantee.Certified)
                continue;
            certified++;
            using var simulation = new Simulation(system, boundary, 100 * arcs);
            for (int arc = 0; arc < arcs; arc++)
                simulation.SetDeviation(arc, Around(Draw(1), 1, true), Around(Draw(1), 1, true));
            var lyapunov = new DiscreteLyapunov(simulation, guarantee);
            for (int i = 1; i <= 20; i++)
            {
                double before = lyapunov.Log();
                simulation.AdvanceTo(0.2 * i);
                Assert.True((before - lyapunov.Log()) / 0.2 >= guarantee.Rate, $"Seed {seed} decays too slowly at t = {simulation.Time}.");
            }
        }

        Assert.InRange(certified, 12, 24);
    }

    [Fact]
    public void A_narrow_bump_between_the_even_stations_still_decides_the_rate()
    {
        var bump = Coefficient.Varying(x => 50 * Math.Exp(-Math.Pow((x - 0.5019) / 0.0005, 2)));
        var system = new GalerkinSystem(ChaosBasis.Deterministic, Arc.Bar(1, 100, 1, bump));
        Assert.InRange(new StabilityTheorem(system).Judge(Boundary.Reflecting(0.9, 0.9), 1).Rate, -100, -90);
    }

    [Fact]
    public void A_jump_in_the_advection_is_refused_and_a_kink_is_not()
    {
        static GalerkinSystem WithModulus(Coefficient modulus) => new(ChaosBasis.Deterministic, Arc.Bar(1, modulus, 1, 0));
        Assert.Contains(
            "Cut the arc", Assert.Throws<MethodException>(() => WithModulus(Coefficient.Varying(x => x < 0.3 ? 100 : 102))).Message);
        Assert.Equal(
            8, WithModulus(Coefficient.Through([new(0, 100), new(0.3, 64), new(1, 150)])).CheckHyperbolicity().SlowestSpeed, 1e-12);
    }

    private static Arc Transport(Coefficient speed) => new(1, new Coefficient[,] { { speed, 0 }, { 0, -1 } });
}
