using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Stressloop.Results.Evidence;

namespace Stressloop.Results.Tests;

/// <summary>A stroke behind a slow PLC, which has few rows and a load that ripples with the scan.</summary>
public sealed class CeilingTests
{
    private const int Count = 80;
    private const double StrainPerRow = 0.005, NoiseMpa = 0.4;

    [Fact]
    public void A_force_that_still_rises_is_seldom_taken_for_clipped() =>
        Assert.InRange(Enumerable.Range(1, 200).Select(seed => HiddenMpa(seed, ceilingMpa: double.PositiveInfinity)).Quantile(0.9), 0, 1);

    [Fact]
    public void What_a_ceiling_hides_is_covered()
    {
        double ceilingMpa = LoadMpa(Count - 20);
        Assert.All(Enumerable.Range(1, 200), seed => Assert.InRange(HiddenMpa(seed, ceilingMpa), LoadMpa(Count - 1) - ceilingMpa - 1, double.MaxValue));
    }

    private static double LoadMpa(int at) => 80 + (100 * at * StrainPerRow) - (60 * Math.Pow(at * StrainPerRow, 2));

    private static double HiddenMpa(int seed, double ceilingMpa)
    {
        var noise = new Normal(0, NoiseMpa, new Random(seed));
        double[] loadMpa = [.. Enumerable.Range(0, Count).Select(at => Math.Min(ceilingMpa, LoadMpa(at)) + noise.Sample())];
        return Ceiling.Find(new Rows(0, Count), at => at * StrainPerRow, loadMpa, NoiseMpa, widens: true, laterMpa: 0)
            .Sum(found => found.MpaPerStrain * StrainPerRow * found.Level.Count);
    }
}
