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
    public static LoopVerdict Judge(LoopProblem problem, LoopGains gains) => WithMargins(problem, gains, Search(problem, gains));

    /// <summary>The same decision as <see cref="Judge"/>, without measuring the margins beyond what it needs.</summary>
    public static bool Passes(LoopProblem problem, LoopGains gains) => Decide(problem, gains, problem.MinGainMargin).Certified;

    /// <summary>The verdict without the delay margin, and with the gain margin followed only up to <paramref name="marginLimit"/>.</summary>
    internal static LoopVerdict Decide(LoopProblem problem, LoopGains gains, double marginLimit) =>
        WithGainMargin(problem, gains, Search(problem, gains), marginLimit);

    /// <summary>The same verdict with both margins followed as far as they go. Its worst case is not searched for again.</summary>
    internal static LoopVerdict WithMargins(LoopProblem problem, LoopGains gains, LoopVerdict verdict)
    {
        double delayS = verdict.Nominal.ShowsDecay() ? Margins.Delay(problem.Nominal(gains), verdict.Nominal.Aliases) : 0;
        return WithGainMargin(problem, gains, verdict, Margins.LargestGainMargin) with { DelayMarginMs = 1e3 * delayS };
    }

    /// <summary>The rates and the worst case. Without a gain margin it certifies nothing yet.</summary>
    private static LoopVerdict Search(LoopProblem problem, LoopGains gains)
    {
        if (!(problem.Specimens.LeastModulusFactor > 0))
            throw new ArgumentException("The covered set holds specimens without stiffness.", nameof(problem));
        var nominal = LoopAnalysis.Rate(problem.Nominal(gains));
        var worst = new WorstCaseSearch(problem, gains, nominal).Run();
        return new LoopVerdict(Certified: false, nominal, worst.Rate, worst.At, 0, 0, worst.CasesChecked);
    }

    private static LoopVerdict WithGainMargin(LoopProblem problem, LoopGains gains, LoopVerdict verdict, double limit)
    {
        var nominal = verdict.Nominal;
        double margin = nominal.ShowsDecay() ? Margins.Gain(problem.Nominal(gains), nominal.FinerAliases(), problem.MinGainMargin, limit) : 0;
        margin = RobustMargin.Of(problem, gains, nominal.Aliases, margin);
        return verdict with { Certified = nominal.ShowsDecay() && verdict.Worst.ShowsDecay() && margin >= problem.MinGainMargin, GainMargin = margin };
    }
}
