namespace Stressloop.Design.Loop;

/// <summary>The verdict on one law at one operating point.</summary>
/// <param name="Certified">The nominal and the worst loop decay, both rates have converged, and the gain margin suffices.</param>
/// <param name="Nominal">The mean specimen on the nominal rig.</param>
/// <param name="Worst">The slowest covered loop that the search found.</param>
/// <param name="WorstAt">Where that is.</param>
/// <param name="GainMargin">Of the nominal loop, or on a measured machine of the worst; 0 if it does not decay.</param>
/// <param name="DelayMarginMs">Of the nominal loop; 0 if it does not decay.</param>
/// <param name="CasesChecked">How many loops had all their modes counted in the search.</param>
public sealed record LoopVerdict(
    bool Certified, LoopRate Nominal, LoopRate Worst, Variation WorstAt, double GainMargin, double DelayMarginMs, int CasesChecked);

/// <summary>Judges the loop as deployed: sampled, delayed, lagged and framed, over the covered specimens and the rig's tolerances.</summary>
public static class LoopCertificate
{
    public static LoopVerdict Judge(LoopProblem problem, LoopGains gains)
    {
        var verdict = Decide(problem, gains, Margins.LargestGainMargin);
        return verdict.Nominal.ShowsDecay()
            ? verdict with { DelayMarginMs = 1e3 * Margins.Delay(problem.Nominal(gains), verdict.Nominal.Aliases) }
            : verdict;
    }

    /// <summary>The same decision as <see cref="Judge"/>, without measuring the margins beyond what it needs.</summary>
    public static bool Passes(LoopProblem problem, LoopGains gains) => Decide(problem, gains, problem.MinGainMargin).Certified;

    /// <summary>The verdict without the delay margin, and with the gain margin followed only up to <paramref name="marginLimit"/>.</summary>
    internal static LoopVerdict Decide(LoopProblem problem, LoopGains gains, double marginLimit)
    {
        if (!(problem.Specimens.LeastModulusFactor > 0))
            throw new ArgumentException("The covered set holds specimens without stiffness.", nameof(problem));
        var loop = problem.Nominal(gains);
        var nominal = LoopAnalysis.Rate(loop);
        var worst = new WorstCaseSearch(problem, gains, nominal).Run();
        double gainMargin = nominal.ShowsDecay() ? Margins.Gain(loop, nominal.FinerAliases(), problem.MinGainMargin, marginLimit) : 0;
        gainMargin = RobustMargin.Of(problem, gains, nominal.Aliases, gainMargin);
        bool certified = nominal.ShowsDecay() && worst.Rate.ShowsDecay() && gainMargin >= problem.MinGainMargin;
        return new LoopVerdict(certified, nominal, worst.Rate, worst.At, gainMargin, 0, worst.CasesChecked);
    }
}
