using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Runtime.Host;
using Stressloop.Runtime.Timing;

namespace Stressloop.Reports.Running;

/// <summary>Runs in words.</summary>
public static class RunView
{
    public static string Describe(RunSummary run, string measure, string? plot, string? csv) => Rows([
        ("Outcome", Outcome(run) + (run is { Fault: null, Warnings.Count: > 0 } ? ", WITH WARNINGS" : "")),
        .. WarningRows(run.Warnings),
        ("Gain", $"{Pair(run.GainMmSPerMpa, "G4")} mm/s per MPa{(run.Certified ? "" : "; NOT CERTIFIED")}", !run.Finished),
        ("Stress",
            $"{Pair(run.StressMpa, "F3")} MPa engineering{(run.Started && double.IsFinite(run.TargetMpa) ? $"; target {run.TargetMpa:F3}" : "")}",
            !run.Finished),
        ("Error", $"at most {run.RecentPeakErrorMpa:G3} MPa {measure} in the last moments under control", run.Started && !run.Finished),
        .. run.StepErrors.Select(
            step => new Row($"Error in step {step.Step}", $"{step.RmsMpa:F3} MPa {measure} RMS, {step.PeakMpa:F3} at most", true)),
        ("Tare", $"{Pair(run.ZeroMpa, "F3")} MPa engineering", run.ZeroMpa.Any(zero => zero != 0)),
        ("Position", $"{Pair(run.PositionMm, "F3")} mm"),
        ("True strain", $"{run.Strain:F3}", run.Strain != 0),
        ("Cycles", $"{run.Cycles} in {run.Seconds:F2} s; {run.Overruns} missed"),
        ("Wake-up lateness", Spread(run.LatencyUs)),
        ("Law and gate", Spread(run.ComputeUs)),
        ("Whole cycle", Spread(run.CycleUs)),
        ("Memory", $"{run.AllocatedBytes} bytes allocated in the loop; {run.Collections} collections"),
        ("Recording",
            $"{run.Recording.ElementAtOrDefault(0)}{(run.Recording.Count > 1 ? $" and {run.Recording.Count - 1} more" : "")}",
            run.Recording.Count > 0),
        ("Dropped", $"{run.DroppedRecords} cycles are not in the recording", run.DroppedRecords > 0),
        .. run.Results.Select(result => new Row("Result", result, true)),
        ("Before the trip", run.TripRecording),
        ("Plot", plot),
        ("CSV", csv)]);

    public static string Spread(Percentiles us) => $"p50 {us.P50:F1}, p99 {us.P99:F1}, p99.9 {us.P999:F1}, max {us.Max:F1} µs";

    /// <summary>Names and texts in two columns.</summary>
    public static string Rows(params Row[] rows) =>
        string.Concat(
            rows.Where(row => row is { Shown: true, Text: not null }).Select(row => $"{row.Name,-18}{PlainText.OneLine(row.Text!)}\n"));

    private static string Outcome(RunSummary run) => run switch
    {
        { Fault: { } fault } => Tripped(fault),
        { Stopped: false } => "THE FINAL STOP WAS NOT CONFIRMED",
        { Finished: true } => "the recipe ran to its end",
        { Started: true } => "stopped in good order",
        _ => "never started",
    };

    internal static IEnumerable<Row> WarningRows(IReadOnlyList<string> names) =>
        Assumptions.Named(names).Select(each => new Row("Warning", $"{each.WarningName}. {each.Advice}", true));

    internal static string Tripped(Fault fault) => $"TRIPPED: {fault.Name()}. {fault.Advice()}";

    internal static string Pair(IReadOnlyList<double> ends, string format) =>
        $"{ends[0].ToString(format, null)} left, {ends[1].ToString(format, null)} right";

    public readonly record struct Row(string Name, string? Text, bool Shown)
    {
        public static implicit operator Row((string Name, string? Text) row) => new(row.Name, row.Text, true);

        public static implicit operator Row((string Name, string? Text, bool Shown) row) => new(row.Name, row.Text, row.Shown);
    }
}
