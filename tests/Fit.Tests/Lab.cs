using System.Globalization;
using System.Text;
using Stressloop.Fit.Reading;
using Stressloop.Plant.Materials;
using Stressloop.Support;

namespace Stressloop.Fit.Tests;

/// <summary>Makes exports of a known metal, and reads them.</summary>
internal static class Lab
{
    public static BergstromParameters Steel { get; } = new(1100, 300, 30, 0.16, 800, 0.09, 10, 12, 0.12, new(0.2, 0.6, 0.15, 2, 0.3));

    public static IFlowLaw SteelAt(double temperatureC) => new BergstromLaw(Steel, temperatureC, new FlowRange(1, 0.1, 10));

    public static string Join(string separator, params double[] values) =>
        string.Join(separator, values.Select(value => value.ToString("0.########", CultureInfo.InvariantCulture)));

    /// <summary>Lines from a function of the row, which counts from 0.</summary>
    public static string Rows(int count, Func<int, string> row) => string.Concat(Enumerable.Range(0, count).Select(at => row(at) + "\n"));

    /// <summary>Flow curves to a strain of 1 in one table, each scaled by the next of <paramref name="repeats"/>.</summary>
    public static string Series(double[] temperatures, double[] rates, params double[] repeats) =>
        "temp,rate,strain,stress\n" + string.Concat(
        from temperature in temperatures
        from rate in rates
        from scale in repeats
        select Rows(51, row => Join(",", temperature, rate, row / 50.0, scale * SteelAt(temperature).FlowStress(row / 50.0, rate))));

    public static Exports Read(string text, ReadOptions? options = null, string name = "export.csv", Encoding? encoding = null)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch.PathOf(name), text, encoding ?? new UTF8Encoding(false));
        return Exports.Read([scratch.PathOf(name)], options ?? new ReadOptions());
    }
}
