using System.CommandLine;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Hil.Rehearsing;
using Stressloop.Results;
using Stressloop.Runtime.Remote;

namespace Stressloop.Cli.Presses;

internal sealed class RehearseCommand : ICliCommand
{
    public Command Build()
    {
        var config = new Argument<string?>("CONFIG")
        {
            Description = "Your rig's TOML file; its devices are never opened. Absent: a hot stroke on a hydraulic press, copied into the folder.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var folder = new Option<string>("--dir") { Description = "For its results and state.", HelpName = "DIR", DefaultValueFactory = _ => "rehearsal" };
        var once = new Option<bool>("--once") { Description = "Form one specimen and end, without a page." };
        var ethercat = new Option<bool>("--ethercat") { Description = "Put the press behind simulated EtherCAT terminals, in place of Modbus." };
        var listen = new Option<string>("--listen") { Description = "Where to serve the page. Absent: 127.0.0.1:8471.", HelpName = "ADDRESS:PORT" };
        var token = new Option<string>("--token-file") { Description = "The page's token, as for `dashboard`.", HelpName = "FILE" };
        var command = new Command("rehearse", "Run a simulated press, the controller and the operator's page together, in this terminal.")
        {
            config, once, ethercat, folder, listen, token,
        };
        command.SetAction(parsed =>
        {
            var request = new RehearsalRequest(parsed.GetValue(config), parsed.GetRequiredValue(folder))
            {
                Once = parsed.GetValue(once),
                OverEtherCat = parsed.GetValue(ethercat),
                Listen = parsed.GetValue(listen),
                TokenFile = parsed.GetValue(token),
            };
            if (request.Once && (request.Listen ?? request.TokenFile) is not null)
                throw new InputException($"{once.Name}: serves no page; leave out {listen.Name} and {token.Name}");
            return Rehearsal.Run(request, Console.Error.WriteLine) switch
            {
                { FailedStatus: ExitCode.BadInput } => ExitCode.BadInput,
                { FailedStatus: not null } => ExitCode.Refused,
                { Stroke: { } stroke } => Report(stroke),
                _ => request.Once ? Interrupted() : ExitCode.Success,
            };
        });
        return command;
    }

    private static int Interrupted()
    {
        Console.WriteLine("The rehearsal was ended before its stroke was complete.");
        return ExitCode.Refused;
    }

    private static int Report(ControllerStatus stroke)
    {
        Console.WriteLine(stroke.Refusal is { } refusal ? PlainText.OneLine($"\nThe simulated stroke FAILED. {refusal}") : "\nThe simulated stroke is complete.");
        if (stroke.StrokeResult is { } result)
        {
            if (SavedResult.Read(result).Summary is { PeakForceKn: { } kn, PeakFlowStressMpa: { } mpa, PlasticStrain: { } strain })
                Console.WriteLine($"  It reached {kn:G3} kN, a true flow stress of {mpa:F1} MPa and a plastic strain of {strain:F2}.");
            string shown = PlainText.OneLine(Path.GetRelativePath(".", result));
            Console.WriteLine($"  Its flow curve is in {shown}/report.html and {SavedResult.CurveFile}.");
        }

        return stroke.State == ControlState.Tripped ? ExitCode.Tripped : stroke.Refusal is null ? ExitCode.Success : ExitCode.Refused;
    }
}
