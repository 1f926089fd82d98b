using System.CommandLine;
using Stressloop.Certification.Tuning;
using Stressloop.Config;
using Stressloop.Launch;
using Stressloop.Launch.Verdicts;
using Stressloop.Reports.Designing;
using Stressloop.Runtime.Os;

namespace Stressloop.Cli.Designing;

internal sealed class DesignCommand : ICliCommand
{
    public Command Build()
    {
        var (path, json, details) = (Options.Config(), Options.Json(), Options.Details());
        var html = new Option<string>("--html") { Description = "Write the commissioning record to this file.", HelpName = "FILE" };
        var state = new Option<string>("--state-dir") { Description = "Save the verdict for a `run` with this state folder.", HelpName = "DIR" };
        var command = new Command("design", "Judge the config's gain, or design one if it gives none.") { path, details, json, html, state };
        command.SetAction(parsed =>
            Run(parsed.GetRequiredValue(path), parsed.GetValue(json), parsed.GetValue(html), parsed.GetValue(details), parsed.GetValue(state)));
        return command;
    }

    private static int Run(string path, bool json, string? html, bool details, string? stateFolder)
    {
        if (stateFolder is "" || File.Exists(stateFolder))
            throw new InputException($"--state-dir: `{stateFolder}` is not a folder; name the one that `run` will be given");
        using var profile = (Folders.LastingState() ?? stateFolder) is { } folder ? new StartupProfile(folder, "design") : null;
        OutputFile.Check("--html", html, path);
        string text = TextFile.Read(path, ConfigFile.MaxBytes);
        if (SystemCommands.Handles(text))
        {
            return html is null
                ? SystemCommands.Design(path, json, details)
                : throw new InputException($"--html: the record is for a rig, and {path} describes a general system");
        }

        var session = new DesignSession(stateFolder);
        var (config, certificate) = session.Judge(text, path);
        OutputFile.Check("--html", html, ConfigKeys.NamedFiles(config));
        var loop = html is not null || config.Control.IsTuned ? WaitingLine.While("Simulating a step", () => LoopBehaviour.Of(config, certificate)) : null;
        if (html is not null)
            WaitingLine.While("Drawing the record", () => CommissioningRecord.Of(config, certificate, loop, details).Save(html));
        if (json)
            JsonOutput.Print(new DesignAnswer(certificate, Bottleneck.Of(config, certificate), loop?.Comparison), DesignAnswerJson.Default);
        else
            VerdictView.Print(Console.Out, config, certificate, details, loop?.Comparison);
        session.AwaitSave();
        profile?.Keep();
        return certificate.Certified ? ExitCode.Success : ExitCode.Refused;
    }
}
