namespace Stressloop.Design.Loop;

/// <summary>The verdict on one law at one operating point.</summary>
/// <param name="Certified">The nominal and the worst loop decay, both rates have converged, and the gain margin suffices.</param>
/// <param name="Nominal">The mean specimen on the nominal rig.</param>
/// <param name="Worst">The slowest covered loop that the search found.</param>
/// <param name="WorstAt">Where that is.</param>
/// <param name="GainMargin">Of the nominal loop; 0 if it does not decay.</param>
/// <param name="DelayMarginMs">Of the nominal loop; 0 if it does not decay.</param>
/// <param name="CasesChecked">How many loops had all their modes counted in the search.</param>
public sealed record LoopVerdict(bool Certified, LoopRate Nominal, LoopRate Worst, Variation WorstAt, double GainMargin, double DelayMarginMs, int CasesChecked);

/// <summary>Judges the loop as deployed: sampled, delayed, lagged and framed, over the covered specimens and the rig's tolerances.</summary>
public static class LoopCertificate
{
    public static LoopVerdict Judge(LoopProblem problem, LoopGains gains)
    {
        if (!(problem.Specimens.LeastModulusFactor > 0))
            throw new ArgumentException("The covered set holds specimens without stiffness.", nameof(problem));
        var loop = problem.Nominal(gains);
        var nominal = LoopAnalysis.Rate(loop);
        var worst = new WorstCaseSearch(problem, gains, nominal).Run();
        bool decays = nominal.ShowsDecay();
        // Margins lie where the loop gain is high, so they take the finer of the two resolutions that agreed.
        double gainMargin = decays ? Margins.Gain(loop, (2 * nominal.Aliases) + 1) : 0;
        double delayMargin = decays ? Margins.Delay(loop, nominal.Aliases) : 0;
        bool certified = decays && worst.Rate.ShowsDecay() && gainMargin >= problem.MinGainMargin;
        return new LoopVerdict(certified, nominal, worst.Rate, worst.At, gainMargin, 1e3 * delayMargin, worst.CasesChecked);
    }
}
