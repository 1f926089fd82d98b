using System.CommandLine;
using Stressloop.Config;
using Stressloop.Hil.Rehearsing;
using Stressloop.Launch;

namespace Stressloop.Cli.Presses;

internal sealed class FaultCommand : ICliCommand
{
    public Command Build()
    {
        var words = new Argument<string[]>("FAULT")
        {
            Description = "A fault and its keys, such as `offset stress_mpa=5 for_s=2`; or `clear`, for all or those named. Absent: list those in force. "
                + $"The faults are {string.Join(", ", FaultWords.Names)}.",
        };
        var socket = new Option<string>("--socket") { Description = "The press's socket. Absent: the only one served.", HelpName = "PATH" };
        var json = Options.Json();
        var command = new Command("fault", "Set off or clear a fault on the simulated press of `rehearse` or `plant`.") { words, socket, json };
        command.SetAction(parsed =>
        {
            var request = RequestOf(parsed.GetValue(words) ?? []);
            var answer = PressRemote.Find(parsed.GetValue(socket)).Ask(request);
            if (parsed.GetValue(json))
                JsonOutput.Print(new { answer.ConfigPath, answer.Faults });
            else
                Console.WriteLine($"{(request.Begin is null ? "" : "Done. ")}Faults in force: {string.Join(", ", answer.Faults.DefaultIfEmpty("none"))}.");
            return ExitCode.Success;
        });
        return command;
    }

    private static PressRequest RequestOf(string[] words) => words switch
    {
        [] => new PressRequest(),
        ["clear", .. var names] => new PressRequest { Clear = names },
        _ => new PressRequest { Begin = words },
    };
}
