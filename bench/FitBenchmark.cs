using System.Diagnostics;
using Stressloop.Fit;
using Stressloop.Fit.Models;
using Stressloop.Fit.Reading;
using Stressloop.Plant.Materials;
using Stressloop.Support;

namespace Stressloop.Bench;

/// <summary>Reads and fits the same four curves with more and more rows, and times one call of each flow law.</summary>
internal sealed class FitBenchmark : IBenchmark
{
    // "About ten": the collector's share grows a little with the heap.
    private const double MaxRatio = 13;

    private static readonly int[] Temperatures = [1000, 1100], Rates = [1, 10];
    private static readonly BergstromParameters Steel = new(1100, 270, 26, 0.18, 900, 0.1, 20, 8, 0.08, new(0.25, 0.7, 0.16, 1.5, 0.35));

    public string Name => "fit";

    public string Summary => "Ten times the rows of an export take about ten times as long.";

    public bool Run(string[] arguments)
    {
        using var scratch = new Scratch();
        string small = Export(scratch, 50_000), large = Export(scratch, 500_000);
        var (shorter, longer) = (Best(5, () => Fit(small)), Best(3, () => Fit(large)));
        Console.WriteLine($"   50,000 rows  {shorter:F3} s\n  500,000 rows  {longer:F3} s");
        Console.WriteLine($"ratio {longer / shorter:F1} (at most {MaxRatio}): {(longer / shorter <= MaxRatio ? "met" : "missed")}");

        var law = new BergstromLaw(Steel, 1100, new FlowRange(1, 0.1, 10));
        double PerCallNs(Func<double, double> call) => 1e4 * Best(5, () => Enumerable.Range(0, 100_000).Sum(at => call(at * 1e-5)));
        Console.WriteLine($"drx law: stress {PerCallNs(strain => law.FlowStress(strain, 1)):F0} ns, "
            + $"rate {PerCallNs(strain => law.StrainRate(strain, 65)):F0} ns a call");
        return longer / shorter <= MaxRatio;
    }

    private static double Fit(string path) => MaterialFit.Of(Exports.Read([path], new ReadOptions()).Curves, new FitOptions())!.RmsPercent;

    private static double Best(int runs, Func<double> work) => Enumerable.Range(0, runs).Min(_ =>
    {
        GC.Collect();
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    });

    private static string Export(Scratch scratch, int rows) =>
        scratch.Write($"{rows}.csv", "specimen,temp,rate,strain,stress\n" + string.Concat(
        from temperature in Temperatures
        from rate in Rates
        let law = new BergstromLaw(Steel, temperature, default)
        from row in Enumerable.Range(0, rows / 4)
        let strain = 4.0 * row / rows
        select $"s{temperature}-{rate},{temperature},{rate},{strain:F7},{law.FlowStress(strain, rate):F4}\n"));
}
