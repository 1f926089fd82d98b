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

    public Variation At { get; private set; } = Variation.None(problem.Specimens.Dimension);

    public LoopRate Rate { get; private set; } = nominal;

    /// <summary>How many loops had all their modes counted.</summary>
    public int CasesChecked { get; private set; } = 1;

    public WorstCaseSearch Run()
    {
        var centre = At;
        var corners = RigCorners().ToList();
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

        // Stiffness and modulus tune the resonances, so the worst of them may lie between their limits.
        Sweep(Retuned(At));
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

    private IEnumerable<Variation> RigCorners()
    {
        IEnumerable<double[]> corners = [[]];
        foreach (double spread in problem.RigSpread)
            corners = corners.SelectMany(corner => (spread == 0 ? [0] : new double[] { -1, 1 }).Select(side => (double[])[.. corner, side]));
        int least = -Math.Min(problem.Tolerance.DelayCycles, problem.Rig.DelayCycles);
        return from cycles in Enumerable.Range(least, problem.Tolerance.DelayCycles - least + 1).Reverse()
               from corner in corners
               select new Variation([], corner, cycles);
    }

    /// <summary>Both ends of the leading axes and of the last two, which stand for the dropped terms and the modulus.</summary>
    private static IEnumerable<double[]> Axes(int dimension) =>
        from axis in Enumerable.Range(0, dimension)
        where axis < AxesSwept || axis >= dimension - 2
        from side in new[] { 1.0, -1.0 }
        select Enumerable.Range(0, dimension).Select(k => k == axis ? side : 0).ToArray();

    private IEnumerable<Variation> Retuned(Variation at)
    {
        for (double share = -0.75; share < 1; share += 0.25)
        {
            if (problem.RigSpread[2] > 0)
                yield return at with { Rig = [at.Rig[0], at.Rig[1], share, at.Rig[3]] };
            if (problem.Specimens.LeastModulusFactor < 1)
                yield return at with { Specimen = [.. CoveredSet.Unit(at.Specimen[..^1]).Select(x => x * Math.Sqrt(1 - (share * share))), share] };
        }
    }

    private static double[] Negated(double[] point) => [.. point.Select(x => -x)];
}
