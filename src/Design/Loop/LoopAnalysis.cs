using System.Numerics;

namespace Stressloop.Design.Loop;

/// <summary>How fast one loop decays, and how well that is known.</summary>
/// <param name="RatePerS">−2 ln(spectral radius) / T, positive for decay, and then less its error.</param>
/// <param name="FrequencyHz">Of the slowest mode, as the samples show it; null when the bound on the unresolved modes sets the rate.</param>
/// <param name="Aliases">The resolution at which the rate stopped changing.</param>
/// <param name="ResolvedHz">Modes up to this frequency were resolved one by one, and all above it bounded.</param>
/// <param name="ErrorPerS">How much the rate changed when the resolution was last doubled.</param>
/// <param name="Converged">False if the resolution ran out first. The rate then proves nothing.</param>
public sealed record LoopRate(double RatePerS, double? FrequencyHz, int Aliases, double ResolvedHz, double ErrorPerS, bool Converged)
{
    public bool ShowsDecay() => Converged && RatePerS > 0;

    /// <summary>The finer of the two resolutions that agreed. A neighbouring loop may be limited by another mode, so it is checked at this one.</summary>
    public int FinerAliases() => (2 * Aliases) + 1;
}

/// <summary>The decay rate of one loop.</summary>
public static class LoopAnalysis
{
    /// <summary>Rates are resolved to this many 1/s at best; anything slower does not count as decay.</summary>
    public const double SlowestRatePerS = 1e-4;

    private const double Agreement = 0.005;
    private const int RootsKept = 6;

    // About a fifth of a second for one sweep.
    private const double MaxSweepCost = 1.5e6;
    private const int MaxAliases = 1023;

    private static int loopsTried;

    /// <summary>How many loops this process has put to <see cref="DecaysFasterThan"/>, as a sign of progress.</summary>
    public static int LoopsTried => loopsTried;

    /// <summary>The rate, with the resolution doubled until two answers agree.</summary>
    public static LoopRate Rate(LoopCase loop)
    {
        var highModes = new HighModes(loop);
        var result = new LoopRate(double.NegativeInfinity, null, LeastAliases(loop), 0, double.PositiveInfinity, Converged: false);
        var coarse = (Resolved: double.PositiveInfinity, Bound: double.PositiveInfinity, result.Aliases, Roots: new List<Complex>());
        SampledLoop? before = null;
        foreach (var sampled in Resolutions(loop, result.Aliases))
        {
            double top = SampledLoop.TopOf(loop, sampled.Aliases);
            var (resolved, roots) = Abscissa(sampled, coarse.Roots);
            bool allResolved = highModes.AreLeftOf(resolved, top);
            double bound = allResolved ? resolved : LeastClear(resolved, x => highModes.AreLeftOf(x, top), loop.PeriodS);
            double rate = -2 * bound, error = 2 * Math.Abs(bound - (allResolved ? coarse.Resolved : coarse.Bound));
            if (rate > 0 && before is not null)
                error = Math.Max(error, 2 * (FurthestReach(roots, before) - bound));
            bool converged = error <= ((rate > 0 ? Agreement : 4 * Agreement) * Math.Abs(rate)) + (10 * SlowestRatePerS);
            converged &= allResolved || rate > 0 || top > BoundFailsBelowRadS(loop);
            double? frequency = allResolved && roots is [var slowest, ..] ? slowest.Imaginary / (2 * Math.PI) : null;
            result = new LoopRate(converged && rate > 0 ? rate - error : rate, frequency, coarse.Aliases, top / (2 * Math.PI), error, converged);
            if (converged)
                break;
            (coarse, before) = ((resolved, bound, sampled.Aliases, roots), sampled);
        }

        return result;
    }

    /// <summary>The rate of the modes that the coarsest resolution sees. It is good for comparing gains and for maps, and shows nothing.</summary>
    public static double Estimate(LoopCase loop) =>
        Resolutions(loop, LeastAliases(loop)).FirstOrDefault() is { } sampled ? -2 * Abscissa(sampled, []).Abscissa : double.MinValue;

    /// <summary>Whether every mode decays faster than <paramref name="ratePerS"/>, resolving at least <paramref name="aliases"/>.</summary>
    public static bool DecaysFasterThan(LoopCase loop, double ratePerS, int aliases = 0)
    {
        Interlocked.Increment(ref loopsTried);
        var highModes = new HighModes(loop);
        double abscissa = OffZero(-ratePerS / 2);
        bool IsClear(int resolution) => Resolutions(loop, resolution).Take(1).Any(sampled => new ZeroCount(sampled, abscissa).IsClear);

        int first = Math.Max(aliases, LeastAliases(loop)), needed = first;
        while (needed <= MaxAliases && !highModes.AreLeftOf(abscissa, SampledLoop.TopOf(loop, needed)))
            needed = (2 * needed) + 1;
        // A loop that is far too strong needs many aliases to bound, but fails the cheap count already.
        return needed <= MaxAliases && IsClear(first) && (needed == first || IsClear(needed));
    }

    public static bool IsStable(LoopCase loop, int aliases = 0) => DecaysFasterThan(loop, SlowestRatePerS, aliases);

    /// <summary>
    /// How far right any of these zeros would lie if it moved as much again as it has since the coarser resolution. The slowest mode can stand
    /// still, as an integrator's does, while a wave mode behind it is still on its way to the right.
    /// </summary>
    private static double FurthestReach(List<Complex> roots, SampledLoop coarser)
    {
        double furthest = double.NegativeInfinity;
        foreach (var root in roots)
        {
            if (Roots.Polish(coarser, root) is { } earlier)
                furthest = Math.Max(furthest, root.Real + Math.Abs(root.Real - earlier.Real));
        }

        return furthest;
    }

    /// <summary>
    /// The sum over aliases only starts to converge where a lag rolls off, or else past the specimen's first wave mode. The bound on the
    /// high modes knows no resonance, so those of the drive must lie well within what is resolved.
    /// </summary>
    private static int LeastAliases(LoopCase loop)
    {
        var (rig, bar) = (loop.Rig, loop.Specimen.Bar);
        double lagS = Math.Max(rig.RamLagS(), rig.SensorLagMs / 1e3);
        double rollOff = Math.Min(5 / lagS, Math.PI / bar.TransitS);
        double reach = Math.Max(rollOff, 1.5 * rig.FastestRadS(bar.AreaMm2 / bar.ComplianceMmPerMpa / 1e3));
        return (int)Math.Clamp(Math.Ceiling((reach * loop.PeriodS / (2 * Math.PI)) - 0.5), 0, rig.Drive is null ? MaxAliases / 4 : 2 * MaxAliases);
    }

    /// <summary>
    /// Where a flowing specimen meets a spring, the bound on the high modes sees a gain that no wave has, until the frame's dashpot outweighs
    /// it. Two resolutions below that frequency can agree on it.
    /// </summary>
    private static double BoundFailsBelowRadS(LoopCase loop) => loop.Rig.Frame is { DampingKnSM: > 0 } frame
        ? 2 * Math.Sqrt(Math.Max(0, -loop.Specimen.SlopePerS.Min()) * 1e3 * frame.StiffnessKnMm / frame.DampingKnSM)
        : 0;

    private static IEnumerable<SampledLoop> Resolutions(LoopCase loop, int first)
    {
        for (int aliases = first; aliases <= MaxAliases; aliases = (2 * aliases) + 1)
        {
            var sampled = new SampledLoop(loop, aliases);
            if (!(sampled.SweepCost <= MaxSweepCost))
                yield break;
            yield return sampled;
        }
    }

    /// <summary>
    /// A line just right of the rightmost zero, shown to be clear by counting. Each zero that is found raises the lower end of the bracket,
    /// and the next count is made just beyond it; bisection takes over when no zero turns up.
    /// </summary>
    private static (double Abscissa, List<Complex> Roots) Abscissa(SampledLoop loop, List<Complex> hints)
    {
        double period = loop.Case.PeriodS;
        double low = -Math.Min(8 / period, 10 / loop.Case.Specimen.Bar.TransitS);
        double high = Math.Min(ZeroCount.RightEdge(loop, 0), loop.OpenLoopBound + (32 / period));
        var roots = Roots.From(loop, hints);
        for (bool first = true; high - low > 1.5 * Tolerance(low); first = false)
        {
            double found = roots.FindIndex(root => root.Real < high) is >= 0 and var index ? roots[index].Real : double.NegativeInfinity;
            double line = found > low ? found + Tolerance(found) : first ? 0 : Between(low, high);
            var count = new ZeroCount(loop, OffZero(line));
            (low, high) = count.IsClear ? (Math.Max(low, found), line) : (line, high);
            if (!count.IsClear || roots.Count == 0)
                roots = Roots.From(loop, [.. count.Suspects(RootsKept), .. roots.GetRange(0, Math.Min(RootsKept, roots.Count))]);
        }

        return (high, roots);
    }

    private static double LeastClear(double low, Func<double, bool> isClear, double period)
    {
        double high = Math.Max(low, 0) + (32 / period);
        while (high - low > 10 * Tolerance(low))
        {
            double line = Between(low, high);
            (low, high) = isClear(line) ? (low, line) : (line, high);
        }

        return high;
    }

    private static double Tolerance(double abscissa) => (1e-4 * Math.Abs(abscissa)) + (SlowestRatePerS / 4);

    /// <summary>The middle on a scale that is logarithmic far from zero, since rates span many decades.</summary>
    private static double Between(double low, double high) => Math.Sinh((Math.Asinh(low) + Math.Asinh(high)) / 2);

    /// <summary>At s = 0 itself the hold and the integrator make 0/0.</summary>
    private static double OffZero(double abscissa) => Math.Abs(abscissa) < 1e-6 ? -1e-6 : abscissa;
}
