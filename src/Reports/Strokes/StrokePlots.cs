using ScottPlot;
using Stressloop.Results;
using static System.FormattableString;

namespace Stressloop.Reports.Strokes;

/// <summary>The plots on a stroke's page.</summary>
internal static class StrokePlots
{
    private const int MostPlotted = 3000;

    public static IEnumerable<Plot> Of(StrokeSummary summary, IReadOnlyList<CurvePoint> curve)
    {
        if (summary.Tensile is { } tensile && Thinned(curve.Where(point => double.IsFinite(point.LengthChangeMm))) is { Count: > 1 } pulled)
            yield return TensileCurve(tensile, [.. pulled.Select(point => 100 * point.LengthChangeMm / summary.LengthMm)], pulled);
        if (Thinned(curve.Where(point => double.IsFinite(point.FlowStressMpa))) is { Count: > 1 } flowing)
        {
            var flow = Chart.New("Flow curve", "true plastic strain", "true stress (MPa)");
            double[] strains = [.. flowing.Select(point => point.PlasticStrain)];
            if (flowing.FindAll(point => double.IsFinite(point.StressBoundPercent)) is { Count: > 1 } bounded)
            {
                string label = Invariant($"bounds, up to ± {summary.Uncertainty?.FlowStressPercent} %");
                foreach (var (index, piece) in Pieces(bounded).Index())
                {
                    double[] Edge(int side) => [.. piece.Select(point => point.FlowStressMpa * (1 + (side * point.StressBoundPercent / 100)))];
                    flow.Band([.. piece.Select(point => point.PlasticStrain)], Edge(-1), Edge(1), Chart.Colors[5].WithAlpha(0.8), index == 0 ? label : "");
                }
            }

            Draw(flow, flowing, point => point.FlowStressMpa, "flow stress", Chart.Colors[0]);
            if (summary.DieFriction > 0)
                Draw(flow, flowing, point => point.TrueStressMpa, "force over area, with friction", Chart.Colors[1]);

            // From zero, a band of one per cent would be thinner than the line.
            flow.Axes.SetLimits(0, 1.05 * strains.Max(), 0.9 * flowing.Min(point => point.FlowStressMpa), 1.04 * flowing.Max(point => point.TrueStressMpa));
            yield return flow;

            if (flowing.FindAll(point => double.IsFinite(point.RatePerS)) is { Count: > 1 } moving)
            {
                var rate = Chart.New("Strain rate", "true plastic strain", "rate (1/s)");
                Draw(rate, moving, point => point.RatePerS, "", Chart.Colors[0]);
                rate.Axes.SetLimits(0, 1.05 * strains.Max(), 0, 1.2 * moving.Max(point => Math.Abs(point.RatePerS)));
                yield return rate;
            }
        }

        var (raw, all) = (Chart.New("As measured", "travel (mm)", "force (kN)"), Thinned(curve));
        raw.Line([.. all.Select(point => point.TravelMm)], [.. all.Select(point => point.ForceKn)]);
        yield return raw;
    }

    /// <summary>Steps that follow each other make one line. Where others lie between, as between two hits, the line breaks.</summary>
    private static IEnumerable<IGrouping<int, CurvePoint>> Pieces(List<CurvePoint> points)
    {
        List<int> steps = [.. points.Select(point => point.Step).Distinct()];
        var pieceOf = steps.Index().ToDictionary(each => each.Item, each => each.Item - each.Index);
        return points.GroupBy(point => pieceOf[point.Step]);
    }

    private static void Draw(Plot plot, List<CurvePoint> points, Func<CurvePoint, double> value, string label, Color color)
    {
        foreach (var (index, piece) in Pieces(points).Index())
            plot.Line([.. piece.Select(point => point.PlasticStrain)], [.. piece.Select(value)], index == 0 ? label : "").Color = color;
    }

    private static Plot TensileCurve(TensileFigures test, double[] percent, List<CurvePoint> points)
    {
        var plot = Chart.New("Tensile curve", "engineering strain (%)", "engineering stress (MPa)");
        plot.Line(percent, [.. points.Select(point => point.StressMpa - point.DriftMpa)]);
        foreach (var (name, plastic, mpa) in new (string, double?, double?)[] { ("Rp0.2", 0.2, test.Rp02Mpa), ("Rm", test.AgPercent, test.RmMpa) })
        {
            if (plastic + (100 * mpa / test.ModulusMpa ?? 0) is { } x && mpa is { } y)
                plot.Add.Marker(x, y, size: 9).LegendText = Invariant($"{name}, {y:F0} MPa");
        }

        plot.Axes.SetLimits(0, 1.05 * percent.Max(), 0, 1.1 * points.Max(point => point.StressMpa));
        plot.ShowLegend(Alignment.LowerRight);
        return plot;
    }

    // Step by step, so that a quick one keeps its points beside a slow one.
    private static List<CurvePoint> Thinned(IEnumerable<CurvePoint> points) =>
        [.. points.GroupBy(point => point.Step).SelectMany(step => step.Chunk(1 + (step.Count() / MostPlotted)).Select(chunk => chunk[0]))];
}
