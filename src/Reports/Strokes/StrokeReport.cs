using ScottPlot;
using Stressloop.Config;
using Stressloop.Results;
using static System.FormattableString;

namespace Stressloop.Reports.Strokes;

/// <summary>A stroke's table and its page.</summary>
internal static class StrokeReport
{
    private const int MostPlotted = 3000;

    private static readonly (string Heading, int Decimals, Func<CurvePoint, double> Value)[] Columns =
    [
        ("time_s", 6, point => point.TimeS),
        ("step", 0, point => point.Step + 1),
        ("force_kn", 6, point => point.ForceKn),
        ("travel_mm", 6, point => point.TravelMm),
        ("engineering_stress_mpa", 4, point => point.StressMpa),
        ("length_change_mm", 6, point => point.LengthChangeMm),
        ("true_strain", 8, point => point.TrueStrain),
        ("plastic_strain", 8, point => point.PlasticStrain),
        ("true_stress_mpa", 4, point => point.TrueStressMpa),
        ("flow_stress_mpa", 4, point => point.FlowStressMpa),
        ("estimated_rise_k", 2, point => point.RiseK),
        ("temperature_c", 2, point => point.TemperatureC),
        ("extension_mm", 7, point => point.ExtensionMm),
    ];

    public static void WriteCurve(string path, IEnumerable<CurvePoint> curve)
    {
        using var table = new CsvWriter(path, Columns.Select(column => column.Heading));
        foreach (var point in curve)
            table.Row(Columns.Select(column => double.IsFinite(column.Value(point)) ? (object)(Math.Round(column.Value(point), column.Decimals) + 0.0) : null));
    }

    public static HtmlPage Page(StrokeSummary summary, IReadOnlyList<CurvePoint> curve)
    {
        string title = summary.Id is { } id ? $"Specimen {PlainText.OneLine(id)}" : "Specimen without an id";
        var page = new HtmlPage(summary.Simulated ? $"SIMULATED, not measured: {title}" : title)
            .Banner(summary.Valid, summary.Valid ? "VALID" : $"NOT VALID. {string.Join(' ', summary.Reasons)}")
            .List(summary.Warnings);
        if (curve.Count > 1)
            page.Figure("Flow stress over plastic strain, and force over travel", [.. Plots(summary, curve)], 270);
        return page
            .Rows(Rows(summary).Where(row => row.Text is not null).Select(row => (row.Name, row.Text!)))
            .Paragraph("Strain comes from the rams' travel less the machine's deflection, or from the extensometer in a step that is controlled on one. "
                + "The specimen is taken to keep its volume and its shape. The flow stress is not corrected for the heat of forming.");
    }

    private static IEnumerable<(string Name, string? Text)> Rows(StrokeSummary summary) =>
    [
        ("Started", Invariant($"{summary.Started.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC")),
        ("Batch", summary.Batch),
        ("Specimen", Invariant($"{summary.LengthMm} mm by {summary.AreaMm2:G5} mm², in {(summary.Tension ? "tension" : "compression")}")),
        ("Temperature asked for", If(summary.TemperatureAskedC, $"{summary.TemperatureAskedC} °C")),
        ("Temperature reached", If(summary.TemperatureReachedC, $"{summary.TemperatureReachedC:F1} °C") is { } reached
            ? Invariant($"{reached}; from {summary.LowestTemperatureC:F1} to {summary.HighestTemperatureC:F1} °C under load")
            : "not measured"),
        .. summary.Steps.Select(step => ($"Step {step.Step}", (string?)Describe(step))),
        ("Peak force", If(summary.PeakForceKn, $"{summary.PeakForceKn:G4} kN")),
        ("Final length", If(summary.FinalLengthMm, $"{summary.FinalLengthMm:F3} mm, a plastic strain of {summary.PlasticStrain:F3}")),
        ("Proof stress, 0.2 %", If(summary.ProofStressMpa, $"{summary.ProofStressMpa:F1} MPa true")),
        ("Peak flow stress", If(summary.PeakFlowStressMpa, $"{summary.PeakFlowStressMpa:F1} MPa true")),
        ("Heat of forming", If(summary.EstimatedRiseK, $"about {summary.EstimatedRiseK:F0} K, estimated")),
        ("Corrected for", Invariant($"a machine that gives {1e3 * summary.MachineMmPerKn:G3} µm/kN; a die friction of {summary.DieFriction}")),
    ];

    private static string? If(double? figure, FormattableString text) => figure is null ? null : Invariant(text);

    private static string Describe(StepResult step) =>
        Invariant($"strain {Math.Max(0, step.FromStrain):F3} to {Math.Max(0, step.ToStrain):F3} at {step.RateReachedPerS:G3}/s")
        + If(step.RateAskedPerS, $"; {step.RateAskedPerS}/s asked for")
        + If(step.StressErrorPercent, $"; stress within {step.StressErrorPercent:F2} % RMS");

    private static IEnumerable<Plot> Plots(StrokeSummary summary, IReadOnlyList<CurvePoint> curve)
    {
        if (Thinned(curve.Where(point => double.IsFinite(point.FlowStressMpa))) is { Count: > 1 } flowing)
        {
            var flow = Chart.New("Flow curve", "true plastic strain", "true stress (MPa)");
            double[] strains = [.. flowing.Select(point => point.PlasticStrain)];
            flow.Line(strains, [.. flowing.Select(point => point.FlowStressMpa)], "flow stress");
            if (summary.DieFriction > 0)
                flow.Line(strains, [.. flowing.Select(point => point.TrueStressMpa)], "force over area, with friction");
            flow.Axes.AutoScale();
            flow.Axes.SetLimits(left: 0, bottom: 0, top: 1.1 * flowing.Max(point => point.TrueStressMpa));
            yield return flow;
        }

        var (raw, all) = (Chart.New("As measured", "travel (mm)", "force (kN)"), Thinned(curve));
        raw.Line([.. all.Select(point => point.TravelMm)], [.. all.Select(point => point.ForceKn)]);
        yield return raw;
    }

    // Step by step, so that a quick one keeps its points beside a slow one.
    private static List<CurvePoint> Thinned(IEnumerable<CurvePoint> points) =>
        [.. points.GroupBy(point => point.Step).SelectMany(step => step.Chunk(1 + (step.Count() / MostPlotted)).Select(chunk => chunk[0]))];
}
