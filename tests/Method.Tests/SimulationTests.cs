using CsCheck;

namespace Stressloop.Method.Tests;

public sealed class SimulationTests
{
    private static readonly Coefficient Cosine = Coefficient.Varying(x => 20 * Math.Cos(2 * Math.PI * x));

    [Fact]
    public void The_scheme_converges_at_first_order_to_a_standing_wave()
    {
        // Between fixed ends, σ_tt − s σ_t = c² σ_xx has the solution cos(2πx) times a growing oscillation.
        const double Slope = 1.4, Time = 0.13;
        double omega = Math.Sqrt(Math.Pow(20 * Math.PI, 2) - (Slope * Slope / 4));
        double amplitude = Math.Exp(Slope * Time / 2) * (Math.Cos(omega * Time) + (Slope / 2 / omega * Math.Sin(omega * Time)));
        double Error(int cells)
        {
            using var simulation = Run(Bars.Known(Slope), Boundary.Reflecting(1, 1), Time, cells, 0.5);
            return simulation.Deviation(0, 1).Mean
                .Zip(simulation.Positions(0), (stress, x) => Math.Abs(stress - (amplitude * Cosine.Value(x)))).Max();
        }

        Assert.InRange(Error(500) / Error(1000), 1.9, 2.1);
        Assert.InRange(Error(1000), 0, 0.2);
    }

    [Fact]
    public void The_fast_path_is_the_papers_scheme_on_any_grid_and_any_number_of_threads() =>
        Gen.Select(Gen.Int[1, 140], Gen.Int[1, 3], Gen.Enum<GermFamily>(), Gen.Double[0.3, 1]).Sample(
            (cells, threads, family, cfl) =>
            {
                var slope = Bars.Slope(1.4, 2, terms: 2);
                var system = Bars.Random(slope, 2, Bars.GermOf(family));
                using var simulation = Run(system, Boundary.Reflecting(0.7, -0.4), 0, cells, cfl, threads);
                var plain = new PlainScheme(system.Basis, slope, cells, x => Cosine.Value(x));
                for (int step = 0; step < 300; step++)
                {
                    simulation.Step();
                    plain.Step(cfl, 0.7, -0.4);
                }

                double[] expected = plain.StressAt([0.5, -1]);
                AssertClose(expected, simulation.DeviationAt(0, 1, [0.5, -1]), 1e-9 * expected.Max(Math.Abs));
            },
            seed: "0000000000a1",
            iter: 12,
            threads: 1);

    [Theory]
    [InlineData(GermFamily.Normal)]
    [InlineData(GermFamily.Uniform)]
    [InlineData(GermFamily.Gamma)]
    public void Galerkin_moments_agree_with_Monte_Carlo(GermFamily family)
    {
        const int Samples = 1500, Cells = 8;
        var (slope, germ, random) = (Bars.Slope(1, 0.8, terms: 3), Bars.GermOf(family), new Random(7));
        double[] stresses = new double[Samples];
        for (int i = 0; i < Samples; i++)
        {
            double[] germs = germ.Sample(random, 3);
            var direct = new PlainScheme(ChaosBasis.Deterministic, Cells, x => slope.Value(x, germs), _ => 5);
            for (int step = 0; step < 48; step++)
                direct.Step(1, 0.9, 0.9);
            stresses[i] = direct.StressAt([])[2];
        }

        using var simulation = Run(Bars.Random(slope, 5, germ), Boundary.Reflecting(0.9, 0.9), 0.6, Cells, 1, stress: 5);
        var moments = simulation.Deviation(0, 1);
        double mean = stresses.Average(), variance = stresses.Average(s => Math.Pow(s - mean, 2));
        double fourth = stresses.Average(s => Math.Pow(s - mean, 4));
        Assert.Equal(mean, moments.Mean[2], 3.5 * Math.Sqrt(variance / Samples));
        Assert.Equal(variance, moments.Variance[2], 3.5 * Math.Sqrt((fourth - (variance * variance)) / Samples));
    }

    [Fact]
    public void The_discrete_Lyapunov_function_never_rises_when_certified()
    {
        var system = Bars.Random(Bars.Slope(1, 0.25), 3);
        var boundary = Boundary.Reflecting(0.75, 0.7);
        var guarantee = new StabilityTheorem(system).Judge(boundary);
        Assert.True(guarantee.Certified);
        using var simulation = Run(system, boundary, 0, 64, 0.99, stress: 5 + Cosine);
        var lyapunov = new DiscreteLyapunov(simulation, guarantee);
        for (double before = lyapunov.Log(); simulation.Time < 2; before = lyapunov.Log())
        {
            simulation.Step();
            Assert.True(lyapunov.Log() < before, $"It rose at step {simulation.Steps}.");
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    public void A_bar_cut_into_two_arcs_equals_the_uncut_bar(double modulusStd)
    {
        var (slope, basis) = (Bars.Slope(1.4, 0.5, terms: 2), new ChaosBasis(Germ.Normal, 3, 2));
        var modulus = modulusStd == 0 ? 100 : 100 + (modulusStd * Coefficient.Germ(2));
        using var whole = Run(
            new GalerkinSystem(basis, Arc.Bar(1, modulus, 1, Coefficient.Random(slope))), Boundary.Chain(1, 0.01, 0.02), 0.5, 80, 0.99);
        var system = new GalerkinSystem(
            basis, Arc.Bar(0.3, modulus, 1, Coefficient.Random(slope)), Arc.Bar(0.7, modulus, 1, Coefficient.Random(slope, 0, 0.3)));
        using var cut = new Simulation(system, Boundary.Chain(2, 0.01, 0.02), 80);
        cut.SetDeviation(0, 0, Cosine);
        cut.SetDeviation(1, 0, Coefficient.Varying(x => Cosine.Value(x + 0.3)));
        cut.AdvanceTo(0.5);
        AssertClose(whole.Deviation(0, 1).Mean, [.. cut.Deviation(0, 1).Mean, .. cut.Deviation(1, 1).Mean], 1e-10);
        AssertClose(whole.Deviation(0, 0).Variance, [.. cut.Deviation(0, 0).Variance, .. cut.Deviation(1, 0).Variance], 1e-10);
    }

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(2, 0)]
    [InlineData(0.5, 1e-9)]
    public void The_rate_stays_exact_far_beyond_the_range_of_a_double(double kappa, double skew)
    {
        // The skew is too small to matter, but takes the arc off the fast path.
        var arc = new Arc(1, new Coefficient[,] { { 0, -1 }, { -100, 0 } }, new Coefficient[,] { { skew, 0 }, { 0, 0 } });
        var system = new GalerkinSystem(ChaosBasis.Deterministic, arc);
        using var simulation = Run(system, Boundary.Reflecting(kappa, kappa), 0, 10, 1);
        var lyapunov = new DiscreteLyapunov(simulation, new StabilityTheorem(system).Judge(Boundary.Reflecting(kappa, kappa), 0));
        double start = lyapunov.Log();
        simulation.AdvanceTo(500);
        Assert.Equal(2 * Math.Log(kappa) / Bars.Transit, (lyapunov.Log() - start) / 500, 1e-6);
    }

    [Fact]
    public void A_state_of_zero_stays_zero()
    {
        using var simulation = Run(Bars.Known(50), Boundary.Reflecting(1, 1), 100, 10, 1, stress: 0);
        Assert.All(simulation.Deviation(0, 1).Mean, value => Assert.Equal(0, value));
    }

    [Fact]
    public void A_source_that_would_outrun_the_step_is_refused_with_the_cells_that_it_needs() =>
        Assert.Contains(
            "Use 1000 or more", Assert.Throws<MethodException>(() => Run(Bars.Known(-999.5), Boundary.Reflecting(1, 1), 0, 10, 1)).Message);

    [Fact]
    public void The_last_step_is_shortened_to_end_on_time()
    {
        using var simulation = Run(Bars.Known(0), Boundary.Reflecting(1, 1), 0.105, 10, 1);
        Assert.Equal((0.105, 11), (simulation.Time, simulation.Steps));
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 2)]
    [InlineData(true, 1)]
    public void A_step_allocates_nothing(bool randomSpeeds, int threads)
    {
        var bar = Arc.Bar(1, randomSpeeds ? 100 + (5 * Coefficient.Germ(0)) : 100, 1, 1 + Coefficient.Germ(1));
        using var simulation = Run(
            new GalerkinSystem(new ChaosBasis(Germ.Normal, 2, 2), bar), Boundary.Chain(1, 0.02, 0.02), 0.5, 50, 0.9, threads);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int step = 0; step < 600; step++)
            simulation.Step();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static Simulation Run(
        GalerkinSystem system, Boundary boundary, double time, int cells, double cfl, int threads = 1, Coefficient? stress = null)
    {
        var simulation = new Simulation(system, boundary, cells, cfl, threads);
        simulation.SetDeviation(0, 0, stress ?? Cosine);
        simulation.AdvanceTo(time);
        return simulation;
    }

    private static void AssertClose(double[] expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);
}
