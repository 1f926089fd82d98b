namespace Stressloop.Method;

/// <summary>The source's share of one arc's guaranteed rate: min over x of λ_min(W^-½ (W Q̂ + Q̂ᵀ W) W^-½).</summary>
internal abstract class SourceBound
{
    // The search for weights looks at about this many places; the rate that is reported looks at all.
    private const int PlacesToSearch = 32;

    private readonly double[] leads;

    private protected SourceBound(GalerkinArc arc)
    {
        leads = [.. arc.SlowestTravelTimes(0).Zip(arc.SlowestTravelTimes(1), (plus, minus) => plus - minus)];
        Size = arc.Stations.Max(law => law.SourceTerm(0).Norm);
    }

    /// <summary>How large the mean source gets, which sets the scale of rounding.</summary>
    public double Size { get; }

    /// <summary>A cheap stand-in for the search: the least of these is close to the true bound, and never below it.</summary>
    public abstract SourceProbe[] Probes { get; }

    public static SourceBound Of(GalerkinSystem system, int arc) =>
        (SourceBound?)ScalarSourceBound.TryCreate(system.Parts[arc]) ?? new DenseSourceBound(system.Parts[arc], system.Diagonalize(arc));

    /// <summary>
    /// The bound for the paper's weights, or with <paramref name="shared"/> for weights that all fade like the slowest wave's.
    /// </summary>
    public abstract double Lowest(double muHat, double imbalance, bool shared);

    private protected double LeadAt(int station) => leads[station];

    private protected IEnumerable<int> StationsToSearch() =>
        Enumerable.Range(0, PlacesToSearch + 1).Select(i => i * (leads.Length - 1) / PlacesToSearch);
}

/// <summary>
/// The fast path, for known speeds and a source C₀(x) + f(x; ξ) C₁(x) with one random scalar, as the bar has. The Galerkin matrix of f
/// splits the problem into 2 × 2 ones, and by concavity its lowest and highest eigenvalue decide.
/// </summary>
internal sealed class ScalarSourceBound : SourceBound
{
    private readonly SourceProbe[] all;

    private ScalarSourceBound(GalerkinArc arc, Matrix2[][] extremes)
        : base(arc)
    {
        all = [.. Enumerable.Range(0, extremes.Length).SelectMany(ProbesAt)];
        int strongest = Enumerable.Range(0, extremes.Length).MinBy(station => ProbesAt(station).Min(probe => probe.Lowest(0, 0).Value));
        Probes = [.. StationsToSearch().Append(strongest).SelectMany(ProbesAt).Distinct()];

        IEnumerable<SourceProbe> ProbesAt(int station)
        {
            double ratio = Math.Sqrt(arc.Slowest[1][station] / arc.Slowest[0][station]);
            return extremes[station].Select(c => new SourceProbe(LeadAt(station), c with { B = c.B * ratio, C = c.C / ratio }));
        }
    }

    public override SourceProbe[] Probes { get; }

    public static ScalarSourceBound? TryCreate(GalerkinArc arc)
    {
        if (arc.HasRandomSpeeds)
            return null;
        Matrix2[][] extremes = [.. arc.Stations.Select(law => Extremes(arc, law)).TakeWhile(pair => pair.Length > 0)];
        return extremes.Length == arc.Stations.Length ? new ScalarSourceBound(arc, extremes) : null;
    }

    public override double Lowest(double muHat, double imbalance, bool shared) => all.Min(probe => probe.Lowest(muHat, imbalance).Value);

    private static Matrix2[] Extremes(GalerkinArc arc, ProjectedLaw law)
    {
        var mean = law.SourceTerm(0);
        Matrix2[] terms = [default, .. Enumerable.Range(1, arc.Terms.Length - 1).Select(law.SourceTerm)];
        var largest = terms.MaxBy(term => term.Norm);
        if (largest.Norm == 0)
            return [mean];
        double[] scalar = Array.ConvertAll(terms, term => term.Dot(largest) / largest.Dot(largest));
        return terms.Zip(scalar).All(term => (term.First - (term.Second * largest)).Norm <= 1e-13 * (mean.Norm + largest.Norm))
            ? [mean + (arc.Product.Lowest(scalar) * largest), mean + (arc.Product.Highest(scalar) * largest)]
            : [];
    }
}
