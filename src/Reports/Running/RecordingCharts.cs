using ScottPlot;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Recording;

namespace Stressloop.Reports.Running;

/// <summary>A recording's stress, velocity, position, timing and any extension or temperature over time, with its trips and edits marked.</summary>
public sealed class RecordingCharts
{
    public const int PanelHeight = 250;

    private readonly Envelope target = new();
    private readonly Envelope lateness = new();
    private readonly Envelope extension = new(), temperature = new(), furnace = new();
    private readonly Envelope[] stress = [new(), new()];
    private readonly Envelope[] velocity = [new(), new()];
    private readonly Envelope[] position = [new(), new()];

    public void Add(in CycleRecord cycle)
    {
        double blank = cycle.ReadStatus == RigStatus.Ok ? 1 : double.NaN;
        target.Add(cycle.TimeS, cycle.State == ControlState.Running ? cycle.MeasurePerReading * cycle.TargetMpa : double.NaN);
        lateness.Add(cycle.TimeS, cycle.LateNs / 1e3);
        extension.Add(cycle.TimeS, cycle.ExtensionMm ?? double.NaN);
        temperature.Add(cycle.TimeS, cycle.TemperatureC ?? double.NaN);
        furnace.Add(cycle.TimeS, cycle.Accessories[Accessory.Furnace] ?? double.NaN);
        for (int end = 0; end < 2; end++)
        {
            stress[end].Add(cycle.TimeS, blank * cycle.MeasurePerReading * cycle.StressMpa.At(end));
            velocity[end].Add(cycle.TimeS, cycle.VelocityMmS.At(end));
            position[end].Add(cycle.TimeS, blank * cycle.PositionMm.At(end));
        }
    }

    public IReadOnlyList<Plot> Panels(RecordingDigest digest)
    {
        var revision = digest.Revisions[0].Revision;
        string name = $"{Path.GetFileName(revision.ConfigPath)}{(revision.Simulated ? ", simulated" : "")}{(revision.Certified ? "" : ", NOT CERTIFIED")}";
        var top = Pair($"Stress: {name}", $"{StressText.Measure(revision.Plan.Law)} stress, MPa", stress);
        if (Draw(top, target, "target") is { } aim)
            (aim.Color, aim.LinePattern, aim.LineWidth) = (Colors.Black, LinePattern.Dashed, 1);
        var timing = Chart.New("Wake-up lateness", "time, s", "µs");
        Draw(timing, lateness, "")?.LineWidth = 1;

        Plot[] panels = [top, Pair("Commanded velocity", "mm/s", velocity), Pair("Ram position", "mm", position), .. Accessories(), timing];
        double[] times = lateness.Points().X;
        foreach (var panel in panels)
        {
            Mark(panel, digest, labelled: panel == top);
            panel.Axes.AutoScale();
            panel.Axes.SetLimitsX(times[0], times[^1] + (0.01 * (times[^1] - times[0])) + 1e-6);
            panel.HideLegend();
        }

        // The legend of the first panel serves all, and stands beneath it, where it hides nothing.
        top.Legend.Orientation = Orientation.Horizontal;
        top.ShowLegend(Edge.Bottom).Padding = new PixelPadding(0);
        return panels;
    }

    private IEnumerable<Plot> Accessories()
    {
        var gauge = Chart.New("Extension", "", "mm");
        if (Draw(gauge, extension, "") is not null)
            yield return gauge;
        var heat = Chart.New("Temperature, and the furnace's setpoint (dashed)", "", "°C");
        if (Draw(heat, temperature, "") is null)
            yield break;
        if (Draw(heat, furnace, "") is { } setpoint)
            (setpoint.Color, setpoint.LinePattern, setpoint.LineWidth) = (Colors.Black, LinePattern.Dashed, 1);
        yield return heat;
    }

    private static Plot Pair(string title, string unit, Envelope[] ends)
    {
        var plot = Chart.New(title, "", unit);
        Draw(plot, ends[0], "left")?.LineWidth = 2.6f;
        Draw(plot, ends[1], "right")?.LineWidth = 1.3f;
        return plot;
    }

    private static ScottPlot.Plottables.Scatter? Draw(Plot plot, Envelope series, string label)
    {
        var (x, y) = series.Points();
        return series.IsEmpty ? null : plot.Line(x, y, label);
    }

    private static void Mark(Plot panel, RecordingDigest digest, bool labelled)
    {
        foreach (var (index, (first, _)) in digest.Revisions.Index().Skip(1))
            panel.Add.VerticalLine(first.TimeS, 1, Chart.Colors[2], LinePattern.Dotted).LegendText = labelled && index == 1 ? "edit" : "";
        foreach (var (index, trip) in digest.Trips.Index())
            panel.Add.VerticalLine(trip.TimeS, 1.5f, Colors.Red).LegendText = labelled && index == 0 ? $"trip: {trip.Fault.Name()}" : "";
    }
}
