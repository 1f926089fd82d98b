namespace Stressloop.Method;

/// <summary>μ̂ and ln h.</summary>
internal sealed record LyapunovWeights(double MuHat, double[] LogH);

/// <summary>
/// Finds the μ̂ and h with the best guaranteed rate. In μ̂ and ln h the rate is concave and the dissipative weights form a convex set, so
/// the optimum found is the global one. The unknowns are μ̂ times the longest transit, and ln h of every family but the first.
/// </summary>
/// <param name="sources">Each arc's source.</param>
/// <param name="transits">The longest time that each family takes to cross its arc.</param>
internal sealed class WeightSearch(SourceBound[] sources, double[] transits)
{
    // An end that absorbs everything would allow any μ̂. Weights that fade by exp(−20) along an arc are as good.
    private const double MaxFading = 20;

    private readonly double timeScale = transits.Max();

    /// <summary>The best dissipative weights or, when there are none, those that come nearest.</summary>
    public LyapunovWeights Best(double[][,] reflections, double? muHat)
    {
        // Few of the nodes ever bind, so they join one at a time.
        List<double[,]> binding = [reflections[0]];
        while (true)
        {
            var weights = Search(binding, muHat) ?? new LyapunovWeights(muHat ?? 0, BoundaryNorms.Balance(binding, Fading(muHat ?? 0)));
            var worst = reflections.MaxBy(reflection => LogDissipation(reflection, weights))!;
            if (LogDissipation(worst, weights) <= 0 || binding.Contains(worst))
                return weights;
            binding.Add(worst);
        }
    }

    public double Dissipation(double[][,] reflections, LyapunovWeights weights) => Math.Exp(reflections.Max(each => LogDissipation(each, weights)));

    /// <summary>The rate as the probes see it.</summary>
    public double EstimateRate(LyapunovWeights weights) => weights.MuHat + WorstProbe(weights.MuHat, weights.LogH).Value;

    public double Imbalance(double[] logH, int arc) => logH[arc] - logH[sources.Length + arc];

    private double[] Fading(double muHat) => Array.ConvertAll(transits, transit => muHat * transit);

    private double LogDissipation(double[,] reflection, LyapunovWeights weights) =>
        BoundaryNorms.LogNorm(reflection, weights.LogH, Fading(weights.MuHat)).Value;

    private LyapunovWeights Decode(double[] point, double? muHat) => new(muHat ?? point[0] / timeScale, [0, .. point.AsSpan(1)]);

    private LyapunovWeights? Search(List<double[,]> reflections, double? muHat)
    {
        double[]? best = Ellipsoid.Minimise(transits.Length, BoundaryNorms.MaxLogWeight * Math.Sqrt(transits.Length), (point, gradient) =>
        {
            var weights = Decode(point, muHat);
            double? excess = OutOfRange(point, gradient) ?? NotDissipative(reflections, weights, gradient);
            var answer = excess is null ? (true, Loss(weights, gradient)) : (false, excess.Value);
            if (muHat is not null)
                gradient[0] = 0;
            return answer;
        });
        return best is null ? null : Decode(best, muHat);
    }

    private static double? OutOfRange(double[] point, double[] gradient)
    {
        if (point[0] is >= 0 and <= MaxFading)
            return BoundaryNorms.OutsideBox(point, gradient, 1);
        gradient[0] = Math.Sign(point[0]);
        return Math.Max(-point[0], point[0] - MaxFading);
    }

    private double? NotDissipative(List<double[,]> reflections, LyapunovWeights weights, double[] gradient)
    {
        foreach (var reflection in reflections)
        {
            var (excess, entering, leaving) = BoundaryNorms.LogNorm(reflection, weights.LogH, Fading(weights.MuHat));
            if (excess <= Guarantee.Slack / 2)
                continue;
            gradient[0] = Numerics.Dot(leaving, transits) / (2 * timeScale);
            for (int i = 1; i < gradient.Length; i++)
                gradient[i] = (entering[i] - leaving[i]) / 2;
            return excess;
        }

        return null;
    }

    private double Loss(LyapunovWeights weights, double[] gradient)
    {
        var (value, slope, lead, arc) = WorstProbe(weights.MuHat, weights.LogH);
        (gradient[arc], gradient[sources.Length + arc]) = (-slope * timeScale, slope * timeScale);
        gradient[0] = (slope * lead) - 1;
        return -(weights.MuHat + value) * timeScale;
    }

    private (double Value, double Slope, double Lead, int Arc) WorstProbe(double muHat, double[] logH)
    {
        (double Value, double, double, int) worst = (double.PositiveInfinity, 0, 0, 0);
        for (int arc = 0; arc < sources.Length; arc++)
        {
            double imbalance = Imbalance(logH, arc);
            foreach (var probe in sources[arc].Probes)
            {
                var (value, slope) = probe.Lowest(muHat, imbalance);
                if (value < worst.Value)
                    worst = (value, slope, probe.Lead, arc);
            }
        }

        return worst;
    }
}
