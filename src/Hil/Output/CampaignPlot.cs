using ScottPlot;
using Stressloop.Hil.Running;
using Stressloop.Hil.Scenarios;
using Stressloop.Reports;

namespace Stressloop.Hil.Output;

/// <summary>The gPC mean and band, beside the samples and their mean.</summary>
internal static class CampaignPlot
{
    private const int MostCurves = 60;

    public static Plot Of(Scenario scenario, CampaignSummary campaign)
    {
        double[] timeS = StressSamples.TimesS(scenario.Cycles, scenario.PeriodS);
        var plot = Chart.New("", "time (s)", $"{StressText.Measure(scenario.Config)} stress, left face (MPa)");
        var shown = campaign.Runs.Take(MostCurves).ToList();
        foreach (var (index, run) in shown.Index())
        {
            var line = plot.Line(timeS, run.StressMpa, index == 0 ? $"{shown.Count} of the samples" : "");
            (line.Color, line.LineWidth) = (Chart.Colors[6].WithAlpha(0.3), 0.7f);
        }

        if (campaign.Band is { } band)
        {
            plot.Band(timeS, band.LowMpa, band.HighMpa, Chart.Colors[5].WithAlpha(0.35), "gPC 95 % band");
            plot.Line(timeS, band.MeanMpa, $"gPC mean, degree {band.Degree}").Color = Chart.Colors[0];
        }

        var mean = plot.Line(
            timeS, [.. timeS.Select((_, instant) => campaign.Runs.Average(run => run.StressMpa[instant]))], "mean of the samples");
        (mean.Color, mean.LinePattern) = (Chart.Colors[4], LinePattern.Dashed);
        plot.Line(timeS, campaign.Runs.First(run => run.Seed == campaign.WorstSeed).StressMpa, "worst").Color = Chart.Colors[1];
        plot.Axes.Margins(left: 0, right: 0, bottom: 0.15, top: 0.05);
        plot.ShowLegend(Alignment.LowerCenter, Orientation.Horizontal);
        return plot;
    }
}
