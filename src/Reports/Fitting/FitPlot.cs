using ScottPlot;
using Stressloop.Config;
using Stressloop.Fit.Curves;
using Stressloop.Fit.Models;
using static System.FormattableString;
using Generate = MathNet.Numerics.Generate;

namespace Stressloop.Reports.Fitting;

/// <summary>The fit against its data, a panel for each temperature; and the curves that could not be fitted, as they were read.</summary>
public static class FitPlot
{
    private const int MaxPanels = 24;
    private const int MaxLegendEntries = 8;
    private const int MarkersPerCurve = 60;

    public static void Save(string path, IReadOnlyList<Curve> curves, MaterialFit? fit)
    {
        var fitted = fit?.Conditions.GroupBy(condition => condition.TemperatureC).Select(isotherm => Isotherm(isotherm, fit.Model)) ?? [];
        var others =
            curves.Where(curve => curve.Needs.Count > 0).GroupBy(curve => (curve.AsRead.XLabel, curve.AsRead.YLabel)).Select(AsRead);
        Plot[] panels = [.. fitted.Concat(others).Take(MaxPanels)];
        int columns = panels.Length == 4 ? 2 : Math.Min(panels.Length, 3);
        Chart.Save(path, panels, columns, panelWidth: columns == 1 ? 900 : 520, panelHeight: columns == 1 ? 520 : 420);
    }

    private static Plot Isotherm(IGrouping<double, Condition> conditions, FlowModel model)
    {
        var plot = Chart.New(Invariant($"{conditions.Key} °C: tests (dots) and model"), "true plastic strain", "true stress (MPa)");
        var law = model.At(conditions.Key);
        foreach (var (index, condition) in conditions.Index())
        {
            var color = Chart.Colors[index % Chart.Colors.Count];
            foreach (var flow in condition.Curves.Select(curve => curve.Flow!))
            {
                double[] marked = Generate.LinearSpaced(MarkersPerCurve, flow.Strain[0], flow.MaxStrain);
                plot.Add.ScatterPoints(marked, Array.ConvertAll(marked, flow.At), color.WithAlpha(0.55)).MarkerSize = 4;
            }

            double[] strains = Generate.LinearSpaced(300, 0, condition.MaxStrain);
            string label = index < MaxLegendEntries ? Invariant($"{condition.RatePerS}/s") : "";
            plot.Line(strains, Array.ConvertAll(strains, strain => law.FlowStress(strain, condition.RatePerS)), label).Color = color;
        }

        plot.Axes.AutoScale();
        plot.Axes.SetLimits(left: 0, bottom: 0);
        plot.Legend.Orientation = Orientation.Horizontal;
        return plot;
    }

    private static Plot AsRead(IGrouping<(string X, string Y), Curve> curves)
    {
        var plot = Chart.New("Not fitted, as read", curves.Key.X, curves.Key.Y);
        foreach (var (index, curve) in curves.Index())
        {
            int stride = 1 + (curve.Rows / 5000);
            double[] Thin(double[] values) => [.. values.Where((_, row) => row % stride == 0)];
            plot.Line(Thin(curve.AsRead.X), Thin(curve.AsRead.Y),
                index < MaxLegendEntries ? PlainText.Excerpt(PlainText.OneLine(curve.Name), 30) : "");
        }

        return plot;
    }
}
