using System.Numerics;

namespace Stressloop.Design.Loop;

/// <summary>
/// Looks for the covered specimen and rig that decay slowest. It climbs from several modes of several starting specimens, then sweeps the
/// set's axes and every corner of the tolerances for anything slower still, and climbs again from whatever it finds.
/// </summary>
internal sealed class WorstCaseSearch(LoopProblem problem, LoopGains gains, LoopRate nominal)
{
    private const int ModesPerStart = 5;
    private const int AxesSwept = 6;
    private const int SweptTogether = 8;
    private const int DipsClimbed = 6;

    private readonly int coarse = nominal.Aliases, fine = nominal.FinerAliases();

    // Without an alias nothing folds.
    private readonly int folding = Math.Max(1, nominal.Aliases);

    public Variation At { get; private set; } = problem.Centre;

    public LoopRate Rate { get; private set; } = nominal;

    /// <summary>How many loops had all their modes counted.</summary>
    public int CasesChecked { get; private set; } = 1;

    public WorstCaseSearch Run()
    {
        var centre = At;
        var corners = problem.RigCorners().ToList();
        if (!Rate.Converged || (centre.Specimen.Length == 0 && corners.Count == 1))
            return this;
        double[] high = problem.Specimens.Highest();
        double[][] extremes = high.Length == 0 ? [high] : [high, Negated(high)];
        foreach (double[] specimen in extremes.Append(centre.Specimen).Distinct())
            ClimbFrom(centre with { Specimen = specimen, ExtraCycles = problem.Tolerance.DelayCycles });

        foreach (double[] specimen in extremes)
            Sweep(corners.Select(corner => corner with { Specimen = specimen }));
        Sweep(Axes(centre.Specimen.Length).Select(specimen => At with { Specimen = specimen }));
        if (!extremes.Any(At.Specimen.SequenceEqual))
            Sweep(corners.Select(corner => corner with { Specimen = At.Specimen }));
        Sweep(problem.Tunings(At).SelectMany(places => places));
        foreach (var places in problem.WavesFold ? problem.Tunings(At, finely: true) : [])
            ClimbFromDips(places);
        return this;
    }

    /// <summary>The rate dips where a wave mode folds onto a slow mode, and the bottom of a dip can lie between two places.</summary>
    private void ClimbFromDips(Variation[] places)
    {
        if (!Rate.ShowsDecay())
            return;
        var ascent = new ModeAscent(problem, gains, folding);
        double[] rates = Cores.Map(places, at => SlowModes(ascent.LoopAt(at)) is [var slowest, ..] ? -2 * slowest.Real : double.MaxValue);
        bool IsDip(int i) => (i == 0 || rates[i] < rates[i - 1]) && (i == rates.Length - 1 || rates[i] <= rates[i + 1]);
        foreach (int dip in Enumerable.Range(0, rates.Length).Where(IsDip).OrderBy(i => rates[i]).Take(DipsClimbed).TakeWhile(_ => Rate.ShowsDecay()))
            ClimbFrom(places[dip], ascent);
    }

    private void ClimbFrom(Variation start) => ClimbFrom(start, new ModeAscent(problem, gains, coarse));

    private void ClimbFrom(Variation start, ModeAscent ascent)
    {
        List<Summit> summits = [];
        foreach (var root in SlowModes(ascent.LoopAt(start)))
        {
            var summit = ascent.Climb(start, root);
            summits.Insert(summits.Count(other => other.Root.Real >= summit.Root.Real), summit);
        }

        foreach (var summit in summits.Take(2))
            Adopt(summit.At);
        Adopt(start);
    }

    /// <summary>Those nearest to the worst rate so far, slowest first.</summary>
    private List<Complex> SlowModes(SampledLoop loop) =>
        Roots.From(loop, new ZeroCount(loop, (-Rate.RatePerS / 2) + LoopAnalysis.SlowestRatePerS).Suspects(ModesPerStart));

    private void Sweep(IEnumerable<Variation> candidates)
    {
        // Once a loop grows the verdict is settled, and the climbs have put a figure on it.
        foreach (var batch in candidates.ToList().Chunk(SweptTogether).TakeWhile(_ => Rate.ShowsDecay()))
        {
            // What is faster than the worst so far stays so when a slower one turns up.
            bool[] dismissed = Cores.Map(batch, IsDismissed);
            for (int i = 0; i < batch.Length && Rate.ShowsDecay(); i++)
            {
                if (dismissed[i])
                    CasesChecked++;
                else if (Adopt(batch[i]))
                    ClimbFrom(batch[i]);
            }
        }
    }

    /// <summary>Whether a single count shows that the candidate is no slower than the worst so far. It does for most.</summary>
    private bool IsDismissed(Variation candidate) =>
        LoopAnalysis.DecaysFasterThan(problem.Case(candidate, gains), Rate.RatePerS - (1e-3 * Math.Abs(Rate.RatePerS)), fine);

    /// <summary>Takes the candidate as the worst so far if it is.</summary>
    private bool Adopt(Variation candidate)
    {
        CasesChecked++;
        if (!Rate.Converged || IsDismissed(candidate))
            return false;
        var rate = LoopAnalysis.Rate(problem.Case(candidate, gains));
        if (rate.Converged && rate.RatePerS >= Rate.RatePerS)
            return false;
        (At, Rate) = (candidate, rate);
        return true;
    }

    /// <summary>Both ends of the leading axes and of the last two, which stand for the dropped terms and the modulus.</summary>
    private static IEnumerable<double[]> Axes(int dimension) =>
        from axis in Enumerable.Range(0, dimension)
        where axis < AxesSwept || axis >= dimension - 2
        from side in new[] { 1.0, -1.0 }
        select Enumerable.Range(0, dimension).Select(k => k == axis ? side : 0).ToArray();

    private static double[] Negated(double[] point) => [.. point.Select(x => -x)];
}
