using System.CommandLine;
using Stressloop.Config;
using Stressloop.Launch.Verdicts;
using Stressloop.Recording;
using Stressloop.Reports.Running;

namespace Stressloop.Cli.Recordings;

internal sealed class ReplayCommand : ICliCommand
{
    public static Argument<string[]> RecordingArgument() =>
        new("RECORDING")
        {
            Description = "The files of one run, in order, or a folder for the newest run in it.",
            Arity = ArgumentArity.OneOrMore,
        };

    public Command Build()
    {
        var (paths, json) = (RecordingArgument(), Options.Json());
        var command = new Command(
            "replay", "Feed a recording through the controller, and check that it gives the same commands bit for bit.") { paths, json };
        command.SetAction(parsed => Run(new RecordingReader(parsed.GetRequiredValue(paths)), parsed.GetValue(json)));
        return command;
    }

    private static int Run(RecordingReader reader, bool json)
    {
        var result = WaitingLine.While("Replaying", () => Replay.Run(reader.Cycles(), Fingerprint.Build));
        foreach (string note in reader.Notes)
            Console.Error.WriteLine(PlainText.OneLine(note));
        bool passed = result.Identical && !reader.Damaged;
        if (json)
        {
            JsonOutput.Print(new
            {
                Identical = passed,
                result.Cycles,
                result.Compared,
                result.Mismatches,
                FirstMismatch = result.First?.Recorded.Index,
                reader.Damaged,
                reader.Notes,
            });
        }
        else
        {
            Console.WriteLine(ReplayView.Describe(result, reader.Damaged));
        }

        return passed ? ExitCode.Success : ExitCode.Refused;
    }
}
