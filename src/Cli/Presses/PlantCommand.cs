using System.CommandLine;
using Stressloop.Hal.Modbus;
using Stressloop.Plant.Serving;
using Stressloop.Setup;
using Stressloop.Setup.Presses;

namespace Stressloop.Cli.Presses;

internal sealed class PlantCommand : ICliCommand
{
    public Command Build()
    {
        var (config, json) = (Options.Config(), Options.Json());
        var listen = new Option<string>("--listen")
        {
            Description = "Where to serve: modbus-tcp://HOST:PORT (port 0 takes a free one), or modbus-rtu:///dev/PORT?baud=115200.",
            Required = true,
        };
        var duration = Options.Number("--duration", "Seconds to serve. Without it, until Ctrl+C.", 0.001, 4e6);
        var command = new Command("plant", "Serve the simulated press to any Modbus client, in real time.") { config, listen, duration, json };
        command.SetAction(parsed => Serve(
            RigConfig.Load(parsed.GetRequiredValue(config)),
            ModbusEndpoint.Parse(parsed.GetRequiredValue(listen)),
            parsed.GetValue(duration),
            parsed.GetValue(json)));
        return command;
    }

    private static int Serve(RigConfig config, ModbusEndpoint endpoint, double? durationS, bool json)
    {
        RealTimeFit.Check(config);
        using var rig = PressFactory.CreateRig(config);
        using var server = new PressServer(rig, config.Control.PeriodS, endpoint);
        var summary = new PlantSession(server, rig, json ? Console.Error : Console.Out).Run(durationS);
        if (json)
            JsonOutput.Print(summary);
        else
            Console.WriteLine(summary.Describe());
        return ExitCode.Success;
    }
}
