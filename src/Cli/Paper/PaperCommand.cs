using System.CommandLine;
using Stressloop.Config;
using Stressloop.Reports.Paper;

namespace Stressloop.Cli.Paper;

internal sealed class PaperCommand : ICliCommand
{
    public Command Build()
    {
        var json = Options.Json();
        var folder = new Option<string>("--out")
        {
            Description = "The folder for the figures.",
            HelpName = "DIR",
            DefaultValueFactory = _ => "paper",
        };
        var quick = new Option<bool>("--quick") { Description = "Study truncations only up to M = K = 2." };
        var command = new Command("paper", "Redraw the results of the paper that the method comes from.") { folder, quick, json };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(folder), parsed.GetValue(quick), parsed.GetValue(json)));
        return command;
    }

    private static int Run(string folder, bool quick, bool json)
    {
        if (folder.Length == 0 || File.Exists(folder))
            throw new InputException($"--out: `{folder}` is not a folder; name one for the figures");
        var study = PaperStudy.Draw(folder, quick);
        if (json)
            JsonOutput.Print(study);
        else
            study.Print(folder);
        return ExitCode.Success;
    }
}
