using System.CommandLine;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Controller.Guards;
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
        var command = new Command("report", "Summarise a recording, and turn it into CSV and plots.") { paths, csv, plot, html, json };
        command.SetAction(parsed => Run(
            new RecordingReader(parsed.GetRequiredValue(paths)),
            parsed.GetValue(csv), parsed.GetValue(plot), parsed.GetValue(html), parsed.GetValue(json)));
        return command;
    }

    private static void Run(RecordingReader reader, string? csv, string? plot, string? html, bool json)
    {
        // Before any output is opened, so that a wrong argument costs no file.
        if (!reader.Cycles().Any())
            throw new InputException(string.Join('\n', [$"{reader.Files[0]}: holds no cycles", .. reader.Notes]));
        string[] inputs = [.. reader.Files, reader.Cycles().First().Revision.ConfigPath];
        OutputFile.Check("--csv", csv, inputs);
        OutputFile.Check("--plot", plot, inputs);
        OutputFile.Check("--html", html, inputs);

        var (digest, charts) = (new RecordingDigest(), new RecordingCharts());
        using (var table = csv is null ? null : new CycleCsv(csv))
        {
            foreach (var cycle in reader.Cycles())
            {
                digest.Add(cycle);
                charts.Add(cycle.Record);
                table?.Add(cycle.Record);
            }
        }

        foreach (string note in reader.Notes)
            Console.Error.WriteLine(PlainText.OneLine(note));
        if (plot is not null)
            Chart.Save(plot, charts.Panels(digest), panelHeight: RecordingCharts.PanelHeight);
        if (html is not null)
            Page(reader, digest, charts).Save(html);
        if (json)
            JsonOutput.Print(digest.Answer(reader));
        else
            Console.Out.Write(RunView.Rows([.. digest.Rows(reader).Select(row => (RunView.Row)row)]));
    }

    private static HtmlPage Page(RecordingReader reader, RecordingDigest digest, RecordingCharts charts)
    {
        var page = new HtmlPage($"Run of {Path.GetFileName(digest.Revisions[0].Revision.ConfigPath)}")
            .Banner(
                digest.Trips.Count == 0 && digest.Warnings == Warnings.None,
                digest.Trips is [var trip, ..] ? $"Tripped: {trip.Fault.Name()}. {trip.Fault.Advice()}"
                : digest.Warnings == Warnings.None ? "No trip."
                : "No trip, but warnings.")
            .Table(["", ""], digest.Rows(reader).Select(row => new[] { row.Name, row.Text }))
            .List(reader.Notes)
            .Figure("Stress, velocity, position and timing over time", charts.Panels(digest), RecordingCharts.PanelHeight);
        foreach (var (first, revision) in digest.Revisions)
        {
            page.Heading($"Revision {first.Revision}, from {first.TimeS:F3} s: {(revision.Certified ? "certified" : "NOT CERTIFIED")}")
                .Code(revision.ConfigText)
                .Subheading("Certificate")
                .Code(revision.Certificate.GetRawText());
        }

        return page;
    }
}
