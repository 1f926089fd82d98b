using System.CommandLine;
using Stressloop.Config;
using Stressloop.Hil.Live;
using Stressloop.Hil.Rehearsing;
using Stressloop.Setup;

namespace Stressloop.Cli.Presses;

internal sealed class PlantCommand : ICliCommand
{
    public Command Build()
    {
        var (config, json) = (Options.Config(), Options.Json());
        var listen = new Option<string>("--listen")
        {
            Description = "Where to serve: modbus-tcp://HOST:PORT (port 0 takes a free one), modbus-rtu:///dev/PORT?baud=115200, "
                + "or simulated-terminals:INTERFACE for EtherCAT.",
            Required = true,
        };
        var duration = Options.Number("--duration", "Seconds to serve. Without it, until Ctrl+C.", 0.001, 4e6);
        var specimen = new Option<string>("--specimen")
        {
            Description = "Put in a new metal specimen each time that this file is saved. It is one that `ctl specimen` takes, and may be empty.",
            HelpName = "FILE",
        };
        var socket = new Option<string>("--socket") { Description = "The socket for `fault`. Absent: a place where that finds it.", HelpName = "PATH" };
        var command = new Command("plant", "Serve the simulated press to any Modbus client or EtherCAT master, in real time.")
        {
            config, listen, duration, specimen, socket, json,
        };
        command.SetAction(parsed =>
        {
            var summary = PlantSession.Run(
                RigConfig.Load(parsed.GetRequiredValue(config)),
                PressAddress.Parse(parsed.GetRequiredValue(listen)),
                parsed.GetValue(duration),
                parsed.GetValue(specimen),
                parsed.GetValue(socket),
                parsed.GetValue(json) ? Console.Error : Console.Out);
            if (parsed.GetValue(json))
                JsonOutput.Print(summary);
            else
                Console.WriteLine(summary.Describe());
            return ExitCode.Success;
        });
        return command;
    }
}
