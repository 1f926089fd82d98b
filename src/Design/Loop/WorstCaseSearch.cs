namespace Stressloop.Design.Loop;

/// <summary>
/// Looks for the covered specimen and rig that decay slowest. It climbs from several modes of several starting specimens, then sweeps the
/// set's axes and every corner of the tolerances for anything slower still, and climbs again from whatever it finds.
/// </summary>
internal sealed class WorstCaseSearch(LoopProblem problem, LoopGains gains, LoopRate nominal)
{
    private const int ModesPerStart = 5;
    private const int AxesSwept = 6;

    private readonly ModeAscent ascent = new(problem, gains, nominal.Aliases);
    private readonly int coarse = nominal.Aliases, fine = nominal.FinerAliases();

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
        Sweep(problem.Retuned(At));
        return this;
    }

    private void ClimbFrom(Variation start)
    {
        var loop = new SampledLoop(problem.Case(start, gains), coarse);
        var roots = Roots.From(loop, new ZeroCount(loop, (-Rate.RatePerS / 2) + LoopAnalysis.SlowestRatePerS).Suspects().Take(ModesPerStart));
        foreach (var (top, _) in roots.Select(root => ascent.Climb(start, root)).OrderByDescending(climbed => climbed.Root.Real).Take(2))
            Adopt(top);
        Adopt(start);
    }

    private void Sweep(IEnumerable<Variation> candidates)
    {
        // Once a loop grows the verdict is settled, and the climbs have put a figure on it.
        foreach (var candidate in candidates.ToList().TakeWhile(_ => Rate.ShowsDecay()))
        {
            if (Adopt(candidate))
                ClimbFrom(candidate);
        }
    }

    /// <summary>Takes the candidate as the worst so far if it is. Most are dismissed by a single count.</summary>
    private bool Adopt(Variation candidate)
    {
        CasesChecked++;
        var loop = problem.Case(candidate, gains);
        if (!Rate.Converged || LoopAnalysis.DecaysFasterThan(loop, Rate.RatePerS - (1e-3 * Math.Abs(Rate.RatePerS)), fine))
            return false;
        var rate = LoopAnalysis.Rate(loop);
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
