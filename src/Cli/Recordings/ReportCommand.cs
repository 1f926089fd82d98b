using System.CommandLine;
using Stressloop.Config;
using Stressloop.Recording;
using Stressloop.Reports;
using Stressloop.Reports.Running;

namespace Stressloop.Cli.Recordings;

internal sealed class ReportCommand : ICliCommand
{
    public Command Build()
    {
        var (paths, json) = (ReplayCommand.RecordingArgument(), Options.Json());
        var csv = new Option<string>("--csv") { Description = "Write every cycle to this CSV.", HelpName = "FILE" };
        var plot =
            new Option<string>("--plot") { Description = "Plot stress, velocity, position and timing in this PNG.", HelpName = "FILE" };
        var html = new Option<string>("--html")
        {
            Description = "Write a page with the summary, the plots, and each config and certificate.",
            HelpName = "FILE",
        };
        var details = new Option<bool>("--details") { Description = "Also print the timing, and when each config came into force." };
        var command = new Command("report", "Say how a recorded run went, and turn it into CSV and plots.") { paths, details, csv, plot, html, json };
        command.SetAction(parsed => Run(
            new RecordingReader(parsed.GetRequiredValue(paths)),
            parsed.GetValue(csv), parsed.GetValue(plot), parsed.GetValue(html), parsed.GetValue(json), parsed.GetValue(details)));
        return command;
    }

    private static void Run(RecordingReader reader, string? csv, string? plot, string? html, bool json, bool details)
    {
        // Before any output is opened, so that a wrong argument costs no file.
        if (!reader.Cycles().Any())
            throw new InputException(string.Join('\n', [$"{reader.Files[0]}: holds no cycles", .. reader.Notes]));
        var first = reader.Cycles().First().Revision;
        OutputFile.CheckAll(
            [.. reader.Files, first.ConfigPath, .. first.NamedFiles.Select(file => file.Path)], ("--csv", csv), ("--plot", plot), ("--html", html));

        var (digest, charts) = (new RecordingDigest(), new RecordingCharts());
        WaitingLine.While("Reading", () =>
        {
            using var table = csv is null ? null : new CycleCsv(csv);
            foreach (var cycle in reader.Cycles())
            {
                digest.Add(cycle);
                charts.Add(cycle.Record);
                table?.Add(cycle.Record);
            }
        });

        foreach (string note in reader.Notes)
            Console.Error.WriteLine(PlainText.OneLine(note));
        if (plot is not null)
            WaitingLine.While("Drawing", () => Chart.Save(plot, charts.Panels(digest), panelHeight: RecordingCharts.PanelHeight));
        var view = new RecordingView(reader, digest);
        if (html is not null)
            WaitingLine.While("Drawing", () => view.Page(charts).Save(html));
        if (json)
            JsonOutput.Print(digest.Answer(reader));
        else
            view.Print(Console.Out, details);
    }
}
