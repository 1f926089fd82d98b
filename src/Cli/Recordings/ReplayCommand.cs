using System.CommandLine;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Launch.Verdicts;
using Stressloop.Recording;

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
        var result = Replay.Run(reader.Cycles(), Fingerprint.Build);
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
            Console.WriteLine(Describe(result, reader.Damaged));
        }

        return passed ? ExitCode.Success : ExitCode.Refused;
    }

    private static string Describe(ReplayResult result, bool damaged)
    {
        string skipped = result.Compared == result.Cycles
            ? ""
            : $"\n{result.Cycles - result.Compared} cycles follow a gap. Only the build that made the recording can pick up there.";
        if (result.First is var (recorded, replayed))
        {
            return $"DIFFERENT in {result.Mismatches} of {result.Compared} cycles, first in cycle {recorded.Index} at {recorded.TimeS:F6} s:\n"
                + $"  recorded  {Output(recorded)}\n  replayed  {Output(replayed)}{skipped}";
        }

        return result.Compared == 0
            ? $"Nothing could be replayed.{skipped}"
            : $"{(damaged ? "DAMAGED; before that" : "Identical")}: {result.Compared} cycles gave the same commands, bit for bit.{skipped}";
    }

    private static string Output(CycleRecord cycle) =>
        $"{cycle.VelocityMmS.Left:R}, {cycle.VelocityMmS.Right:R} mm/s; {cycle.State.Name()}; fault {cycle.Fault.Name()}";
}
