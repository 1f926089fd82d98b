using Prometheus;
using Stressloop.Controller;
using Stressloop.Runtime.Remote;
using Stressloop.Runtime.Timing;

namespace Stressloop.Dashboard;

/// <summary>
/// The status in Prometheus's text format. Each scrape has a registry of its own, so stale values vanish instead of standing still, and
/// the counters start again with the controller.
/// </summary>
internal sealed class MetricsPage
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    private static readonly string[] Ends = ["left", "right"];

    private readonly CollectorRegistry registry = Metrics.NewCustomRegistry();
    private readonly MetricFactory factory;

    private MetricsPage() => factory = Metrics.WithCustomRegistry(registry);

    public static async Task<byte[]> RenderAsync(Observation seen)
    {
        var page = new MetricsPage();
        page.Gauge("up", "1 while the controller answers and its loop turns.", seen.Stale is null ? 1 : 0);
        if (seen is { Stale: null, Status: { } status })
        {
            page.AddState(status);
            page.AddSignals(status);
            page.AddTiming(status);
        }

        using var text = new MemoryStream();
        await page.registry.CollectAndExportAsTextAsync(text);
        return text.ToArray();
    }

    private void AddState(ControllerStatus status)
    {
        Gauges("state", "1 for the present state.", "state",
            Enum.GetValues<ControlState>().Select(state => (state.Name(), state == status.State ? 1.0 : 0)));
        var faults = Enum.GetValues<Fault>().Where(fault => fault != Fault.None);
        Gauges("fault", "1 for the first cause of the present trip.", "fault",
            faults.Select(fault => (fault.Name(), fault == status.Fault ? 1.0 : 0)));
        Gauges("warning", "1 for each assumption that the present or the last stroke has broken.", "warning",
            (~Warnings.None).Broken().Select(each => (each.WarningName, status.Warnings.Contains(each.WarningName) ? 1.0 : 0)));
        Gauge("certified", "1 if the gains in force are certified.", status.Certified ? 1 : 0);
        Counter("edits_total", "Edits and rollbacks that have had a verdict.", status.Edits);
    }

    private void AddSignals(ControllerStatus status)
    {
        Gauges("stress_mpa", "Force over the initial area.", "end", Ends.Zip(status.StressMpa));
        Gauges("position_mm", "Ram position.", "end", Ends.Zip(status.PositionMm));
        Gauges("velocity_mm_s", "Commanded ram velocity.", "end", Ends.Zip(status.VelocityMmS));
        Gauges("gain_mm_s_per_mpa", "Proportional gain in force.", "end", Ends.Zip(status.GainMmSPerMpa));
        if (status.TargetMpa is { } target)
            Gauge("target_mpa", "The target, as force over the initial area.", target);
    }

    private void AddTiming(ControllerStatus status)
    {
        static (string, double)[] Seconds(Percentiles us) =>
            [("50", us.P50 / 1e6), ("99", us.P99 / 1e6), ("99.9", us.P999 / 1e6), ("100", us.Max / 1e6)];
        Gauges("latency_seconds", "How late the cycles woke, since the loop was armed.", "percentile", Seconds(status.LatencyUs));
        Gauges("compute_seconds", "How long the cycles took, since the loop was armed.", "percentile", Seconds(status.ComputeUs));
        Counter("cycles_total", "Cycles run.", status.Cycles);
        Counter("overruns_total", "Cycles skipped.", status.Overruns);
        Counter("collections_total", "Garbage collections that could have stalled a moving ram.", status.Collections);
        Counter("dropped_records_total", "Cycles missing from the recording.", status.DroppedRecords);
    }

    private void Gauge(string name, string help, double value) => factory.CreateGauge($"stressloop_{name}", help).Set(value);

    private void Counter(string name, string help, long value) => factory.CreateCounter($"stressloop_{name}", help).IncTo(value);

    private void Gauges(string name, string help, string label, IEnumerable<(string Label, double Value)> values)
    {
        var gauge = factory.CreateGauge($"stressloop_{name}", help, label);
        foreach (var each in values)
            gauge.WithLabels(each.Label).Set(each.Value);
    }
}
