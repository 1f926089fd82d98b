using Stressloop.Hil.Expectations;
using Stressloop.Hil.Running;
using Stressloop.Reports;

namespace Stressloop.Hil.Output;

/// <summary>One page with everything in it: the verdicts, then each scenario with its findings and plots, failures first.</summary>
public static class HtmlReport
{
    private const int PanelHeight = 230;

    public static void Save(BenchResult bench, string path)
    {
        var ordered = bench.Results.OrderBy(result => result.Verdict is Verdict.Passed or Verdict.Skipped).ToList();
        var page = new HtmlPage("HIL bench")
            .Banner(bench.Succeeded, $"{bench.Summary}, in {Names.Of(bench.Way).Replace('_', ' ')} against the simulated press")
            .Table(["Scenario", "Verdict", "What it shows"],
                ordered.Select(each => new[] { each.Scenario.Name, Names.Of(each.Verdict), each.Scenario.Description }));
        foreach (var result in ordered.Where(result => result.Verdict != Verdict.Skipped))
            AddScenario(page, result);
        page.Save(path);
    }

    private static void AddScenario(HtmlPage page, ScenarioResult result)
    {
        var scenario = result.Scenario;
        page.Heading(scenario.Name).Banner(result.Verdict == Verdict.Passed, $"{result.Verdict}. {scenario.Description}");
        if (result.Timing is { } timing)
            page.Paragraph($"Timing: {timing}.");
        if (result.Campaign is { } campaign)
        {
            page.List(campaign.Remarks());
            if (result.RunHistory is { Refusal: null })
                page.Figure($"{scenario.Name}: the specimens and the gPC band", [CampaignPlot.Of(scenario, campaign)], 2 * PanelHeight);
            page.Subheading($"The worst specimen, seed {campaign.WorstSeed}");
        }

        page.Table(["Outcome", "Expected", "Observed"],
            result.Findings.Select(each => new[] { Names.Of(each.Outcome), each.Expected, each.Observed }));
        if (result.RunHistory is { Samples.Length: > 1 } trace)
            page.Figure($"{scenario.Name}: stress, velocity and events over time", TracePlots.Of(scenario, trace), PanelHeight);
    }
}
