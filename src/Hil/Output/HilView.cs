using Spectre.Console;
using Stressloop.Config;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Running;
using Stressloop.Reports;

namespace Stressloop.Hil.Output;

/// <summary>The bench's results, for a person and as JSON.</summary>
public static class HilView
{
    public static void Print(TextWriter output, BenchResult bench)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(output) });
        var table = new Spectre.Console.Table().Border(TableBorder.Simple).AddColumns("Scenario", "Verdict", "Met", "Seconds");
        foreach (var result in bench.Results)
        {
            table.AddRow(
                new Text(PlainText.OneLine(result.Scenario.Name)),
                new Text(Names.Of(result.Verdict),
                    result.Verdict switch { Verdict.Passed => Color.Green, Verdict.Failed => Color.Red, _ => Color.Yellow }),
                new Text($"{result.Findings.Count(finding => finding.Outcome == Outcome.Met)}/{result.Findings.Count}"),
                new Text($"{result.Seconds:0.00}"));
        }

        console.Write(table);

        // Outside the table, which would wrap a command that is there to be copied.
        foreach (var result in bench.Results.Where(result => result.Remarks().Any()))
        {
            output.WriteLine(PlainText.OneLine(result.Scenario.Name));
            foreach (string remark in result.Remarks())
                output.WriteLine($"  {PlainText.OneLine(remark)}");
            if (result.Remarks().Any(remark => remark.Contains("MPa", StringComparison.Ordinal)))
                output.WriteLine($"  These are {StressText.Measure(result.Scenario.Config)} stresses.");
        }

        console.Write(new Text(bench.Summary, new Style(bench.Succeeded ? Color.Green : Color.Red, decoration: Decoration.Bold)));
        output.WriteLine();
    }

    public static object Answer(BenchResult bench) => new
    {
        Passed = bench.Count(Verdict.Passed),
        Failed = bench.Count(Verdict.Failed),
        Inconclusive = bench.Count(Verdict.Inconclusive),
        Skipped = bench.Count(Verdict.Skipped),
        bench.Way,
        Scenarios = bench.Results.Select(result => new
        {
            result.Scenario.Name,
            result.Scenario.File,
            result.Verdict,
            result.Seconds,
            Expectations = result.Findings.Select(finding => new { finding.Expected, finding.Outcome, finding.Observed }),
            result.Timing,
            Campaign = result.Campaign is { } campaign ? Answer(campaign) : null,
        }),
    };

    private static object Answer(CampaignSummary campaign) => new
    {
        Specimens = campaign.PassRate.Runs,
        campaign.PassRate.Passed,
        PassRate = campaign.PassRate.Rate,
        Confidence = new[] { campaign.PassRate.Low, campaign.PassRate.High },
        FailedSeeds = campaign.Runs.Where(run => !run.Passed).Select(run => run.Seed),
        campaign.WorstSeed,
        campaign.Replay,
        Gpc = campaign.Band,
        campaign.ShareInBand,
    };
}
