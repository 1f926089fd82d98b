using ScottPlot;
using Stressloop.Reports.Simulating;
using Stressloop.Systems;
using Stressloop.Systems.Runs;

namespace Stressloop.Reports.Paper;

/// <summary>The figures of one desired stress.</summary>
/// <param name="TargetMpa">σ*.</param>
/// <param name="Kappa">κ at both ends.</param>
/// <param name="ObservedRatePerS">From the paper's cosine.</param>
/// <param name="OffsetRatePerS">From a uniform offset.</param>
/// <param name="GuaranteedRatePerS">Theorem 1 with the case's μ̂ and h.</param>
/// <param name="OptimisedRatePerS">Theorem 1 with the best μ̂ and h.</param>
/// <param name="MeanDeviationRmsMpa">At the end, from the cosine.</param>
/// <param name="StdRmsMpa">At the end, from the cosine.</param>
public sealed record PaperResult(
    double TargetMpa,
    double Kappa,
    double ObservedRatePerS,
    double OffsetRatePerS,
    double GuaranteedRatePerS,
    double OptimisedRatePerS,
    double MeanDeviationRmsMpa,
    double StdRmsMpa);

public sealed record TruncationResult(double TargetMpa, int Terms, int Degree, double ObservedRatePerS);

/// <summary>The paper's figures of the controlled bar.</summary>
internal static class ControlFigures
{
    // The waves swing a hundred times in a run, so a map shows the largest value within each stretch of time.
    private const int Stretches = 50;

    public static (PaperResult Result, Plot[] Moments, Plot Decay) Of(PaperCase problem)
    {
        double targetMpa = problem.TargetMpa;
        List<DeviationProfile> profiles = [];
        var (history, guarantee) = problem.Run(snapshot => profiles.Add(snapshot.Variables[0]));
        var offset = (problem with { FromOffset = true }).Run(_ => { }).History;
        var config = problem.Config();
        var kappa = config.Control.Kappa!.Value;
        double optimised = BarTheorem.For(config).Judge(kappa, null).Rate;

        var decay = SimulationCharts.Decay($"σ* = {targetMpa} MPa, κ = {kappa.Left}", history, guarantee.Rate);
        decay.Line(
            [.. offset.Rows.Select(row => row.TimeS)],
            [.. offset.Rows.Select(row => row.LogDecay / Math.Log(10))],
            $"from an offset, {offset.ObservedRatePerS:G3} /s");
        Plot[] moments =
        [
            Map($"σ* = {targetMpa} MPa: envelope of the mean deviation", "log10 of MPa", profiles, profile => profile.Mean),
            Map($"σ* = {targetMpa} MPa: envelope of the variance", "log10 of MPa²", profiles, profile => profile.Variance),
        ];
        var last = history.Rows[^1];
        var result = new PaperResult(
            targetMpa,
            kappa.Left,
            history.ObservedRatePerS,
            offset.ObservedRatePerS,
            guarantee.Rate,
            optimised,
            last.MeanRms[0],
            last.StdRms[0]);
        return (result, moments, decay);
    }

    public static Plot Truncation(IGrouping<double, TruncationResult> results)
    {
        var plot = Chart.New($"σ* = {results.Key} MPa", "degree K", "observed rate (1/s)");
        foreach (var line in results.GroupBy(result => result.Terms))
        {
            // The lines nearly coincide, so each has smaller markers than the one beneath it.
            var drawn = plot.Line(
                [.. line.Select(result => (double)result.Degree)], [.. line.Select(result => result.ObservedRatePerS)], $"M = {line.Key}");
            drawn.MarkerSize = 23 - (3 * line.Key);
        }

        plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericFixedInterval(1);
        plot.ShowLegend(Alignment.UpperRight);
        return plot;
    }

    private static Plot Map(string title, string unit, List<DeviationProfile> profiles, Func<DeviationProfile, double[]> quantity)
    {
        var stretches = profiles.Skip(1).Chunk((profiles.Count - 1) / Stretches).ToList();
        int cells = profiles[0].Places.Length;
        double[,] values = new double[cells, stretches.Count];
        for (int cell = 0; cell < cells; cell++)
        {
            for (int stretch = 0; stretch < stretches.Count; stretch++)
                values[cells - 1 - cell, stretch] = Math.Log10(stretches[stretch].Max(profile => Math.Abs(quantity(profile)[cell])));
        }

        var plot = Chart.New(title, "time (s)", "x (mm)");
        var map = plot.Add.Heatmap(values);
        map.Rectangle = new CoordinateRect(0, PaperCase.DurationS, 0, PaperCase.LengthMm);
        plot.Add.ColorBar(map).Label = unit;
        plot.Axes.Margins(0, 0);
        return plot;
    }
}
