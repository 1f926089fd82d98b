namespace Stressloop.Systems.Runs;

/// <summary>One variable's deviation over the population, cell by cell along all arcs.</summary>
public sealed record DeviationProfile(double[] Places, double[] Widths, double[] Mean, double[] Variance)
{
    public double MeanRms => RootMean(Mean.Select(mean => mean * mean));

    public double StdRms => RootMean(Variance);

    private double RootMean(IEnumerable<double> squares) =>
        Math.Sqrt(squares.Zip(Widths, (square, width) => square * width).Sum() / Widths.Sum());
}

/// <summary>The population at one time.</summary>
/// <param name="TimeS">The time.</param>
/// <param name="LogLyapunov">ln ℒ, whose fall over time is the observed rate.</param>
/// <param name="Variables">The stress of a bar, or both variables of a system.</param>
public sealed record Snapshot(double TimeS, double LogLyapunov, IReadOnlyList<DeviationProfile> Variables);

/// <summary>A population under feedback, stepped from its initial deviation to a fixed end.</summary>
public interface IDeviationRun : IDisposable
{
    long Steps { get; }

    /// <summary>The steps that the whole run takes.</summary>
    double PlannedSteps { get; }

    /// <summary>What the reader of the result should know.</summary>
    IReadOnlyList<string> Notes { get; }

    /// <summary>Takes whole steps until this time, or the end, is reached.</summary>
    void Advance(double timeS);

    Snapshot Look();
}
