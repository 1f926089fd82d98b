using ScottPlot;
using Stressloop.Hal;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Scenarios;
using Stressloop.Reports;
using Stressloop.Reports.Running;

namespace Stressloop.Hil.Output;

/// <summary>The press's own stress and the velocities of one run, with its events and trips.</summary>
internal static class TracePlots
{
    private const int MostStretches = 1024;
    private const int MostLabels = 12;
    private const int LabelRows = 3;

    public static Plot[] Of(Scenario scenario, RunHistory trace)
    {
        var stress = Chart.New("", "", $"{StressText.Measure(scenario.Config)} stress (MPa)");
        Draw(stress, trace, sample => sample.StressMpa.Left, "left", 0);
        Draw(stress, trace, sample => sample.StressMpa.Right, "right", 1);
        Draw(stress, trace, TargetOf, "target", 6).LinePattern = LinePattern.Dashed;

        var velocity = Chart.New("", "time (s)", "velocity (mm/s)");
        foreach (int end in Enumerable.Range(0, 2).Where(end => scenario.Config.Driven.HasRam(end)))
        {
            string side = end == 0 ? "left" : "right";
            Draw(velocity, trace, sample => sample.Controller.CommandMmS.At(end), $"{side} command", 5 - end);
            Draw(velocity, trace, sample => sample.VelocityMmS.At(end), $"{side} ram", end);
        }

        Mark(stress, trace, scenario.Events.Select(each => (each.AtS, each.Kind)), Chart.Colors[2]);
        var trips = trace.SeesController ? Trips.In(trace) : [];
        Mark(velocity, trace, trips.Select(at => (trace.TimeOf(at), $"trip: {Names.Of(trace.Samples[at].Controller.Fault)}")),
            Chart.Colors[3]);
        return [stress, velocity];
    }

    private static double TargetOf(Sample sample) => sample.Controller is { Enable: true, TargetMpa: > 0 } on ? on.TargetMpa : double.NaN;

    private static ScottPlot.Plottables.Scatter Draw(Plot plot, RunHistory trace, Func<Sample, double> value, string label, int color)
    {
        var series = new Envelope(MostStretches);
        for (int index = 0; index < trace.Samples.Length; index++)
            series.Add(trace.TimeOf(index), value(trace.Samples[index]));
        var (x, y) = series.Points();
        var line = plot.Line(x, y, label);
        line.Color = Chart.Colors[color];
        return line;
    }

    private static void Mark(Plot plot, RunHistory trace, IEnumerable<(double TimeS, string Label)> marks, Color color)
    {
        // The room above the curves is for the labels.
        plot.Axes.AutoScale();
        var limits = plot.Axes.GetLimits();
        double row = 0.11 * limits.VerticalSpan;
        double endS = trace.TimeOf(trace.Samples.Length - 1);
        var shown = marks.Take(MostLabels).ToList();
        double top = limits.Top + (Math.Min(shown.Count, LabelRows) * row);
        plot.Axes.SetLimits(0, endS, limits.Bottom, top);
        foreach (var (index, (timeS, label)) in shown.Index())
        {
            plot.Add.VerticalLine(timeS, 1, color, LinePattern.Dotted);
            var text = plot.Add.Text($" {label} ", timeS, top - (index % LabelRows * row));
            (text.LabelFontColor, text.LabelAlignment) = (color, timeS > 0.8 * endS ? Alignment.UpperRight : Alignment.UpperLeft);
        }

        plot.ShowLegend(Alignment.LowerRight, Orientation.Horizontal);
        plot.Axes.SetLimitsY(limits.Bottom - (2 * row), top);
    }
}
