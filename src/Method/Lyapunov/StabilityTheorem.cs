namespace Stressloop.Method;

/// <summary>
/// Theorem 1 for one Galerkin system. With weights w = (h/|D̂|) exp(−μ̂ · time since the wave entered), a boundary with
/// ‖diag(√h) B̂ diag(exp(μ̂τ/2)/√h)‖₂ ≤ 1, τ being each family's longest transit, makes the mean square decay at the rate
/// μ = μ̂ + min over x of λ_min(W^-½ (W Q̂ + Q̂ᵀ W) W^-½). Everything that does not depend on the boundary is computed once.
/// An instance can be shared between threads.
/// </summary>
public sealed class StabilityTheorem
{
    private readonly GalerkinSystem system;
    private readonly SourceBound[] sources;
    private readonly WeightSearch search;
    private readonly double shortestTransit;

    /// <summary>Prepares the theorem.</summary>
    /// <exception cref="MethodException">The system needs dense matrices, and is too large for them.</exception>
    public StabilityTheorem(GalerkinSystem system)
    {
        this.system = system;
        sources = [.. Enumerable.Range(0, system.Arcs.Count).Select(arc => SourceBound.Of(system, arc))];
        double[] transits =
            [.. Enumerable.Range(0, 2).SelectMany(family => system.Parts.Select(arc => arc.SlowestTravelTimes(family).Max()))];
        (search, shortestTransit) = (new WeightSearch(sources, transits), transits.Min());
    }

    /// <summary>What the theorem says of a boundary, with the best weights or with those given.</summary>
    /// <param name="boundary">The boundary.</param>
    /// <param name="muHat">μ̂; optimised when absent.</param>
    /// <param name="h">
    /// The weights of R⁺ on every arc and then of R⁻, which need a μ̂. When only μ̂ is given, one arc takes h = 1 as in the paper.
    /// Several arcs take the best h, because no lossless junction is dissipative with equal weights.
    /// </param>
    public Guarantee Judge(Boundary boundary, double? muHat = null, IReadOnlyList<double>? h = null)
    {
        var (weights, dissipation) = Choose(boundary, muHat, h);
        double own = Rate(weights, shared: false);
        double shared = system.Parts.Any(arc => arc.HasRandomSpeeds) ? Rate(weights, shared: true) : own;
        return new Guarantee(weights.MuHat, Array.ConvertAll(weights.LogH, Math.Exp), dissipation, Math.Max(own, shared), shared > own);
    }

    /// <summary>
    /// The rate that <see cref="Judge"/> would give, from a sample of the source, or negative infinity when the boundary is not
    /// dissipative.
    /// It is for scanning many gains: it can be slightly too high, and proves nothing.
    /// </summary>
    public double EstimateRate(Boundary boundary, double? muHat = null) =>
        Score(boundary, muHat) is (0, var rate) ? rate : double.NegativeInfinity;

    /// <summary>
    /// Chooses, from a family of boundaries with one parameter, the gentlest that reaches the family's best guaranteed rate.
    /// </summary>
    /// <param name="family">The boundary for each value of the gain, such as <c>κ => Boundary.Reflecting(κ, κ)</c>.</param>
    /// <param name="gentlest">The end of the range that is preferred, such as κ = 1.</param>
    /// <param name="strongest">The other end of the range.</param>
    /// <param name="muHat">μ̂; optimised when absent.</param>
    public GainDesign Design(Func<double, Boundary> family, double gentlest, double strongest, double? muHat = null)
    {
        Require.That(double.IsFinite(strongest - gentlest), "Both ends of the range must be finite.", nameof(strongest));
        double gain = double.Lerp(
            gentlest, strongest, GentlestGain.Find(strength => Score(family(double.Lerp(gentlest, strongest, strength)), muHat)));
        var boundary = family(gain);
        return new GainDesign(gain, boundary, Judge(boundary, muHat));
    }

    /// <summary>The corollary's test, which needs the speeds only on quadrature nodes and no Galerkin matrix.</summary>
    /// <exception cref="MethodException">So many germs enter the speeds that the nodes are too many.</exception>
    public Corollary CheckCorollary(Boundary boundary, double muHat)
    {
        Require.NotNegative(muHat);
        double[] speeds = Array.ConvertAll(system.Parts, SlowestOnNodes);
        double transit = system.Arcs.Zip(speeds, (arc, speed) => speed > 0 ? arc.Length / speed : double.PositiveInfinity).Max();
        double norm = search.Dissipation(new GalerkinBoundary(system, boundary).AtNodes, new LyapunovWeights(0, new double[2 * speeds.Length]));
        return new Corollary(speeds.Min(), double.IsFinite(transit) ? Math.Exp(muHat * transit / 2) * norm : transit);
    }

    private double SlowestOnNodes(GalerkinArc arc)
    {
        var grid = new QuadratureGrid(system.Basis, arc.Riemann.Advection.Germs, (int)Math.Ceiling(1.5 * (system.Basis.Degree + 1)));
        double[][] polynomials = Array.ConvertAll(arc.Terms, grid.Polynomial);
        return arc.Stations.SelectMany(law => new[] { law.Speed(0), law.Speed(1) }).Min(speed =>
        {
            double[] values = new double[grid.Count];
            for (int term = 0; term < speed.Length; term++)
                Numerics.AddScaled(values, speed[term], polynomials[term]);
            return values.Min();
        });
    }

    private (double Excess, double Rate) Score(Boundary boundary, double? muHat)
    {
        var (weights, dissipation) = Choose(boundary, muHat, null);
        return (dissipation <= 1 + Guarantee.Slack ? 0 : dissipation - 1, search.EstimateRate(weights));
    }

    private (LyapunovWeights Weights, double Dissipation) Choose(Boundary boundary, double? muHat, IReadOnlyList<double>? h)
    {
        Require.NotNegative(muHat ?? 0, nameof(muHat));
        Require.That(
            h is null || (muHat is not null && h.Count == 2 * sources.Length && h.All(weight => weight > 0 && double.IsFinite(weight))),
            "Give μ̂ too, and two positive weights for each arc.",
            nameof(h));
        var reflections = new GalerkinBoundary(system, boundary).AtNodes;
        var weights = muHat is { } given && (h is not null || sources.Length == 1)
            ? new LyapunovWeights(given, [.. (h ?? [1, 1]).Select(weight => Math.Log(weight))])
            : search.Best(reflections, muHat);
        return (weights, search.Dissipation(reflections, weights));
    }

    // The allowance keeps rounding from turning a rate of exactly 0 into a certificate.
    private double Rate(LyapunovWeights weights, bool shared)
    {
        double source = sources.Select((each, arc) => each.Lowest(weights.MuHat, search.Imbalance(weights.LogH, arc), shared)).Min();
        return weights.MuHat + source - (10 * Guarantee.Slack * (weights.MuHat + sources.Max(each => each.Size) + (1 / shortestTransit)));
    }
}
