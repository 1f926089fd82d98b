using Stressloop.Config;
using Stressloop.Recording;
using Stressloop.Results;
using static System.FormattableString;

namespace Stressloop.Reports.Strokes;

/// <summary>A stroke's table and its page.</summary>
public static class StrokeReport
{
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
        ("strain_rate_per_s", 9, point => point.RatePerS),
        ("zero_drift_mpa", 4, point => point.DriftMpa),
        ("flow_stress_bound_percent", 3, point => point.StressBoundPercent),
        ("plastic_strain_bound", 6, point => point.StrainBound),
    ];

    private static readonly (string Heading, Func<HitResult, string?> Text)[] HitColumns =
    [
        ("Step", hit => Invariant($"{hit.Step}")),
        ("Strain", hit => Invariant($"{Math.Max(0, hit.FromStrain):F3} to {hit.ToStrain:F3}")),
        ("Temperature", hit => If(hit.TemperatureC, $"{hit.TemperatureC:F0} °C")),
        ("Pause", hit => If(hit.PauseS, $"{hit.PauseS:F3} s")),
        ("Stress at 2 %", hit => If(hit.StartStressMpa, $"{hit.StartStressMpa:F1} MPa")),
        ("Stress at the end", hit => Invariant($"{hit.EndStressMpa:F1} MPa")),
        ("Softening", hit => If(hit.SofteningPercent, $"{hit.SofteningPercent:F0} %")),
        ("Learnt from", hit => If(hit.LearntFrom, $"{hit.LearntFrom}, by up to {hit.CorrectionPercent} %")),
    ];

    public static void Print(TextWriter output, SavedResult result)
    {
        var summary = result.Summary;
        foreach (string line in summary.Warnings.Prepend(Verdict(summary)))
            output.WriteLine(PlainText.OneLine(line));
        FigureRow.Print(
            output, [.. Rows(summary, withHits: true), ("Taken on trust", string.Join("; ", summary.TakenOnTrust)), ("Saved in", result.EvaluationFolder)]);
    }

    internal static void WriteCurve(string path, IEnumerable<CurvePoint> curve)
    {
        using var table = new CsvWriter(path, Columns.Select(column => column.Heading));
        foreach (var point in curve)
            table.Row(Columns.Select(column => double.IsFinite(column.Value(point)) ? (object)(Math.Round(column.Value(point), column.Decimals) + 0.0) : null));
    }

    internal static HtmlPage Page(Evaluation evaluation, Revision revision)
    {
        var (summary, curve) = evaluation;
        string title = summary.Id is { } id ? $"Specimen {PlainText.OneLine(id)}" : "Specimen without an id";
        var page = new HtmlPage(summary.Simulated ? $"SIMULATED, not measured: {title}" : title).Banner(summary.Valid, Verdict(summary)).List(summary.Warnings);
        if (curve.Count > 1)
            page.Figure(
                "Flow stress with its bounds and strain rate over plastic strain, and force over travel", [.. StrokePlots.Of(summary, curve)], 270);
        page.Rows(Rows(summary, withHits: false));
        if (summary.Hits.Count > 0)
            page.Heading("Hits").Table(
                [.. HitColumns.Select(column => column.Heading)], summary.Hits.Select(hit => HitColumns.Select(column => column.Text(hit) ?? "").ToArray()));
        if (summary.Uncertainty is { } bounds)
        {
            page.Heading("What the bounds are made of").Table(
                ["Source", "Flow stress, where its bound is widest", "Final strain"],
                bounds.Sources.Where(source => source.FlowStressPercent + source.Strain > 0)
                    .Select(source => new[] { source.Name, Invariant($"{source.FlowStressPercent:F2} %"), Invariant($"{source.Strain:F4}") }));
        }

        page.Heading("Taken on trust")
            .Paragraph("No signal shows these, and the bounds leave them out. Nor is the flow stress corrected for the heat of forming.")
            .List(summary.TakenOnTrust)
            .Heading("Where it comes from").Rows(Given(Origin(summary.Provenance!))).Folded("The config", revision.ConfigText);
        return revision.MachineText is { } machine ? page.Folded("The machine file", machine) : page;
    }

    private static string Verdict(StrokeSummary summary) => summary.Valid ? "VALID" : $"NOT VALID. {string.Join(' ', summary.Reasons)}";

    private static IEnumerable<(string Name, string Text)> Given(IEnumerable<(string Name, string? Text)> rows) =>
        rows.Where(row => row.Text is not null).Select(row => (row.Name, row.Text!));

    private static IEnumerable<(string Name, string? Text)> Origin(Provenance from) =>
    [
        ("Config", from.Config),
        ("Calibration", from.Calibration),
        ("Machine file", If(from.MachineDate, $"{from.MachineFile}, measured {from.MachineDate:yyyy-MM-dd HH:mm} UTC")),
        ("Run by build", from.Build),
        ("Worked out by", $"stressloop {from.EvaluatedBy}"),
    ];

    private static IEnumerable<(string Name, string Text)> Rows(StrokeSummary summary, bool withHits) => Given(
    [
        ("Started", Invariant($"{summary.Started.ToLocalTime():yyyy-MM-dd HH:mm:ss} (UTC{summary.Started.ToLocalTime():zzz})")),
        ("Batch", summary.Batch),
        .. summary.Notes?.Select(note => (PlainText.OneLine(note.Key), (string?)note.Value)) ?? [],
        ("Specimen", Invariant($"{summary.LengthMm:G5} mm by {summary.AreaMm2:G5} mm², in {(summary.Tension ? "tension" : "compression")}")),
        ("Temperature asked for", If(summary.TemperatureAskedC, $"{summary.TemperatureAskedC} °C")),
        ("Temperature reached", If(summary.TemperatureReachedC, $"{summary.TemperatureReachedC:F1} °C") is { } reached
            ? Invariant($"{reached}; from {summary.LowestTemperatureC:F1} to {summary.HighestTemperatureC:F1} °C under load")
            : "not measured"),
        .. summary.Steps.Select(step => ($"Step {step.Step}", (string?)Describe(step))),
        .. summary.Hits.Where(_ => withHits).Select(hit => ($"Hit in step {hit.Step}", (string?)Describe(hit))),
        ("Peak force", If(summary.PeakForceKn, $"{summary.PeakForceKn:G4} kN")),
        ("Final length", If(summary.FinalLengthMm, $"{summary.FinalLengthMm:F3} mm, a plastic strain of {summary.PlasticStrain:F3}")),
        ("Proof stress, 0.2 %", If(summary.ProofStressMpa, $"{summary.ProofStressMpa:F1} MPa true")),
        ("Peak flow stress", If(summary.PeakFlowStressMpa, $"{summary.PeakFlowStressMpa:F1} MPa true")),
        .. summary.Tensile is { } tensile ? Rows(tensile) : [],
        ("In its population", summary.Population?.Describe()),
        ("Heat of forming", If(summary.EstimatedRiseK, $"about {summary.EstimatedRiseK:F0} K, estimated")),
        ("Bounds on the error", summary.Uncertainty is { } bounds ? Describe(bounds) : null),
        ("Corrected for", Invariant($"a machine that gives {1e3 * summary.MachineMmPerKn:G3} µm/kN")
            + (summary.DieFriction > 0 ? Invariant($"; a die friction of {summary.DieFriction}") : summary.Tension ? "" : "; NOT for die friction")),
        .. summary.Corrections.Select(correction => ("", (string?)correction)),
        ("Barrelling coefficient", If(summary.FinalShape?.Barrelling, $"{summary.FinalShape?.Barrelling:F3}")),
        ("Height coefficient", If(summary.FinalShape?.Height, $"{summary.FinalShape?.Height:F3}")),
        ("Ovality coefficient", If(summary.FinalShape?.Ovality, $"{summary.FinalShape?.Ovality:F3}")),
    ]);

    private static IEnumerable<(string Name, string? Text)> Rows(TensileFigures test) =>
    [
        ("Tensile figures", Invariant($"engineering values from the smoothed curve, over {test.GaugeLengthMm:G4} mm, by no standard")),
        ("Modulus, E", If(test.ModulusMpa, $"{test.ModulusMpa / 1e3:F1} GPa ± {test.ModulusBoundPercent:F1} %")
            ?? "not shown by this test: load more slowly, or use an extensometer"),
        ("Proof strength, Rp0.2", If(test.Rp02Mpa, $"{test.Rp02Mpa:F1} MPa")),
        ("Tensile strength, Rm", If(test.RmMpa, $"{test.RmMpa:F1} MPa")),
        ("Uniform elongation, Ag", If(test.AgPercent, $"{test.AgPercent:F1} %")),
        ("Elongation at fracture, A", If(test.APercent, $"{test.APercent:F1} %")),
        ("Hardening exponent, n", If(test.N, $"{test.N:F3}")),
    ];

    private static string? If(object? figure, FormattableString text) => figure is null ? null : Invariant(text);

    private static string Describe(Uncertainty bounds) =>
        If(bounds.FlowStressPercent, $"flow stress ± {bounds.FlowStressPercent} %, ") + Invariant($"strain ± {bounds.Strain:0.######}")
        + If(bounds.RatePercent, $", rate ± {bounds.RatePercent} %") + If(bounds.TemperatureK, $", temperature ± {bounds.TemperatureK:0.##} K");

    private static string Describe(HitResult hit) => string.Join(
        "; ", HitColumns.Skip(1).Where(column => column.Text(hit) is not null).Select(column => $"{column.Heading.ToLowerInvariant()} {column.Text(hit)}"));

    private static string Describe(StepResult step) =>
        Invariant($"strain {Math.Max(0, step.FromStrain):F3} to {Math.Max(0, step.ToStrain):F3} at {step.RateReachedPerS:G3}/s")
        + If(step.RateAskedPerS, $"; {step.RateAskedPerS}/s asked for")
        + If(step.SpeedAskedMmS, $"; {step.SpeedAskedMmS} mm/s asked for")
        + If(step.StressAskedMpa, $"; {step.StressAskedMpa:G4} MPa asked for")
        + If(step.StrainAsked, $", up to {step.StrainAsked:0.###}")
        + If(step.StressErrorPercent, $"; stress within {step.StressErrorPercent:F2} % RMS")
        + If(step.WorstErrorPercent, $"; at worst {step.WorstErrorPercent:F1} % off")
        + If(step.WanderMm, $"; length held within {1e3 * step.WanderMm:F1} µm");
}
