using Stressloop.Config;
using Stressloop.Fit.Curves;
using Stressloop.Fit.Reading;
using Xunit.Abstractions;

namespace Stressloop.Fit.Tests;

public sealed class DialectTests(ITestOutputHelper output)
{
    private static readonly int Seeds = int.TryParse(Environment.GetEnvironmentVariable("STRESSLOOP_DIALECTS"), out int seeds) ? seeds : 500;

    [Fact]
    public void A_known_curve_in_any_dialect_is_read_right_or_asked_about()
    {
        List<string> misread = [], asked = [];
        for (int seed = 0; seed < Seeds; seed++)
        {
            var export = new RandomExport(seed);
            try
            {
                var curves = Lab.Read(export.Text, export.Options, encoding: export.Encoding).Curves;
                if (curves.All(curve => curve.Needs.Count > 0))
                    asked.Add($"{seed}: {curves[0].Needs[0]}");
                else if ((curves.Count == 1 ? Fault(curves[0], export) : $"{curves.Count} curves") is { } fault)
                    misread.Add($"{seed}: {fault}");
            }
            catch (InputException e)
            {
                asked.Add($"{seed}: {e.Message}");
            }
        }

        output.WriteLine($"{Seeds} files: {misread.Count} misread, {asked.Count} asked about\n{string.Join('\n', asked.Take(40))}");
        Assert.True(misread.Count == 0, string.Join('\n', misread));
        Assert.InRange(asked.Count, 0, Seeds / 10);
    }

    [Fact]
    public void Any_table_of_numbers_is_read_or_refused_but_never_crashes()
    {
        string[] headings = ["Time (s)", "Strain", "Stress (MPa)", "Force (N)", "Stroke (mm)", "Clip (mm)", "TC1", "Other (mm)", "Rate"];
        var options = new ReadOptions { AreaMm2 = 20, LengthMm = 50, Test = TestKind.Tension };
        for (int seed = 0; seed < 2 * Seeds; seed++)
        {
            var random = new Random(seed);
            string[] columns = [.. headings.Where(_ => random.Next(3) > 0)];
            int[] shapes = [.. columns.Select(_ => random.Next(9))];
            int rows = 3 + random.Next(random.Next(2) == 0 ? 6 : 60);
            double Value(int shape, int row) => shape switch
            {
                0 => 0,
                1 => random.Next(-1, 2),
                2 => row % 7,
                3 => -0.1 * row,
                4 => row == rows / 2 ? 1e9 : 0,
                5 => Math.Min(row, rows - row),
                6 => row < rows / 2 ? 0.01 * row : double.NaN,
                _ => 0.05 * row,
            };
            string text = string.Join(',', columns) + "\n" + Lab.Rows(rows, row => Lab.Join(",", [.. shapes.Select(shape => Value(shape, row))]));

            var failure = Record.Exception(() => Lab.Read(text, options));

            Assert.True(failure is null or InputException, $"{seed}: {failure}");
        }
    }

    private static string? Fault(Curve curve, RandomExport export)
    {
        var flow = curve.Flow!;
        double worst = Enumerable.Range(2, 8).Select(tenth => tenth * flow.MaxStrain / 10)
            .Max(strain => Math.Abs((flow.Around(strain, strain / 10) / export.FlowStress(strain)) - 1));
        return worst > 0.03 ? $"the stress is off by {worst:P1}"
            : flow.MaxStrain / export.Strain is < 0.85 or > 1.05 ? $"a strain of {flow.MaxStrain} for {export.Strain}"
            : Math.Abs(curve.TemperatureC!.Value - RandomExport.TemperatureC) > 10 ? $"{curve.TemperatureC} °C"
            : Math.Abs((curve.RatePerS!.Value / RandomExport.RatePerS) - 1) > 0.1 ? $"{curve.RatePerS}/s"
            : null;
    }
}
