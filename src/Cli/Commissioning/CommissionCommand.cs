using System.CommandLine;
using Stressloop.Commissioning;
using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Reports.Commissioning;

namespace Stressloop.Cli.Commissioning;

internal sealed class CommissionCommand : ICliCommand
{
    public Command Build()
    {
        var (path, connect, yes, json) = (Options.Config(), RigTool.ConnectOption(), RigTool.YesOption(), Options.Json());
        var driven = new Option<string>("--driven") { Description = "Which ends have a ram.", Required = true }.AcceptOnlyFromAmong("left", "right", "both");
        var force = Options.Number("--up-to-kn", "The working force. No recipe may need more.", 1e-6, 1e7);
        force.Required = true;
        var output = new Option<string>("--out") { Description = "The machine file to write. Its record goes beside it, as .html.", Required = true };
        var afresh = new Option<bool>("--afresh") { Description = "Start over, even if an earlier run was interrupted." };
        var command = new Command("commission", "Measure the press on the elastic dummy that CONFIG describes, and write its machine file.")
        {
            path, driven, force, output, connect, afresh, yes, json,
        };
        command.SetAction(parsed => RigTool.Guard(parsed.GetValue(json), () =>
        {
            var request = new CommissionRequest(
                parsed.GetRequiredValue(path), Enum.Parse<DrivenEnds>(parsed.GetRequiredValue(driven), ignoreCase: true),
                parsed.GetRequiredValue(force)!.Value, parsed.GetRequiredValue(output), parsed.GetValue(connect))
            {
                Resumes = !parsed.GetValue(afresh),
            };
            string record = request.MachinePath.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
                ? Path.ChangeExtension(request.MachinePath, ".html")
                : request.MachinePath + ".html";
            OutputFile.Check("--out", request.MachinePath, request.ConfigPath);
            OutputFile.Check("--out", record, request.ConfigPath);
            var press = Commissioner.Run(request, new Dialogue(Console.In, Console.Error, parsed.GetValue(yes)));
            WaitingLine.While("Drawing the record", () => MachineRecord.Of(press).Save(record));
            Report(press, record, parsed.GetValue(json));
            return ExitCode.Success;
        }));
        return command;
    }

    private static void Report(CommissionedPress press, string record, bool json)
    {
        if (json)
        {
            JsonOutput.Print(new
            {
                Machine = press.MachinePath,
                Record = record,
                press.UpToKn,
                press.Rig,
                ScanMs = 1e3 * press.Timing?.ScanS,
                OldestSampleMs = 1e3 * press.Timing?.LongestScanS,
                DelayToleranceCycles = press.Tolerance.DelayCycles,
                press.AdvisedPeriodUs,
                press.ResonanceHz,
                press.ZeroKn,
                press.NoiseKn,
                MisfitPercent = 100 * press.Misfit,
                press.PressTimeS,
                press.FitTimeS,
            });
            return;
        }

        Console.WriteLine($"COMMISSIONED  {PlainText.OneLine(press.MachinePath)}");
        foreach (var (name, figure) in MachineRecord.Rows(press))
            Console.WriteLine($"  {name,-12}{figure}");
        Console.WriteLine($"\nLook at {PlainText.OneLine(record)}. Then write machine = {TomlText.Quote(Path.GetFileName(press.MachinePath))} "
            + "at the top of a config beside it, in place of [rig] and [hal].");
    }
}
