using MathNet.Numerics.Statistics;

namespace Stressloop.Fit.Models;

/// <summary>How much specimens of one material differ, from repeated tests.</summary>
/// <param name="StdPercent">The pooled standard deviation of one specimen's flow stress about the mean of its condition.</param>
/// <param name="PeakDifferencePercent">The mean difference between the peaks of successive repeats, as labs often quote it.</param>
/// <param name="DegreesOfFreedom">The number of curves that repeat another.</param>
public sealed record Scatter(double StdPercent, double PeakDifferencePercent, int DegreesOfFreedom)
{
    /// <summary>Null when no test was repeated.</summary>
    public static Scatter? Of(IEnumerable<Condition> conditions)
    {
        var repeated = conditions.Where(condition => condition.Curves.Count > 1).ToList();
        int freedom = repeated.Sum(condition => condition.Curves.Count - 1);
        if (freedom == 0)
            return null;
        double pooledVariance = repeated.Sum(condition => (condition.Curves.Count - 1) * Variance(condition)) / freedom;
        return new Scatter(100 * Math.Sqrt(pooledVariance), 100 * repeated.SelectMany(PeakDifferences).Average(), freedom);
    }

    private static IEnumerable<double> PeakDifferences(Condition condition)
    {
        double[] peaks = [.. condition.Curves.Select(curve => curve.Flow!.StressMpa.Max())];
        return peaks.Zip(peaks.Skip(1), (one, next) => Math.Abs(one - next) / Math.Min(one, next));
    }

    private static double Variance(Condition condition)
    {
        var flows = condition.Curves.Select(curve => curve.Flow!).ToList();
        return Condition.JudgedStrains(flows.Max(flow => flow.Strain[0]), flows.Min(flow => flow.MaxStrain))
            .Average(strain => flows.Select(flow => Math.Log(flow.At(strain))).Variance());
    }
}
