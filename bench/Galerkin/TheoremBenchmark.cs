using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Stressloop.Hal;
using Stressloop.Setup;
using Stressloop.Systems;

namespace Stressloop.Bench.Galerkin;

/// <summary>What Theorem 1 costs for each gain that a design tries.</summary>
internal sealed class TheoremBenchmark : IBenchmark
{
    private const string Step = ", steps = [{ length_mm = 600, area_mm2 = 130, modulus_mpa = 100, density_kg_m3 = 1e6 }]";

    public string Name => "theorem";

    public string Summary => "Preparing Theorem 1, and judging one gain with optimised weights";

    public bool Run(string[] arguments)
    {
        Console.WriteLine($"{"specimen",-20}{"modes",6}{"prepare ms",12}{"estimate ms",13}{"judge ms",10}");
        double plain = Measure("plain", "", 0);
        Measure("stepped", Step, 0);
        Measure("uncertain modulus", "", 5);
        Console.WriteLine($"{(plain < 1 ? "Met" : "NOT MET")}: a gain on the plain bar is judged in under 1 ms.");
        return plain < 1;
    }

    private static double Measure(string name, string steps, double modulusStdPercent)
    {
        var config = RigConfig.Parse(
            $$"""
            format = 1
            specimen = { length_mm = 1000, area_mm2 = 100, modulus_mpa = 100, density_kg_m3 = 1e6{{steps}} }
            material = { model = "linear", slope_per_s = 1.4 }
            uncertainty = { std_per_s = 0.1, correlation_mm = 300, terms = 4, degree = 4, modulus_std_percent = {{modulusStdPercent}} }
            control = { target_stress_mpa = 70 }
            """,
            "theorem.toml");
        var (theorem, kappa) = (BarTheorem.For(config), new Ends(0.6, 0.7));
        double prepare = Milliseconds(() => BarTheorem.For(config).Admits(kappa, null));
        double estimate = Milliseconds(() => theorem.Admits(kappa, null)), judge = Milliseconds(() => theorem.Judge(kappa, null));
        Console.WriteLine($"{name,-20}{theorem.System.Basis.Modes,6}{prepare,12:0}{estimate,13:0.00}{judge,10:0.00}");
        return judge;
    }

    // The median over a second, by which time the compiler has optimised.
    private static double Milliseconds(Action work)
    {
        List<double> times = [];
        for (var all = Stopwatch.StartNew(); times.Count < 3 || all.ElapsedMilliseconds < 1000;)
        {
            long start = Stopwatch.GetTimestamp();
            work();
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return times.Median();
    }
}
