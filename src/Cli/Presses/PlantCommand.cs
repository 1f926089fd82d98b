using System.CommandLine;
using Stressloop.Certification;
using Stressloop.Config;
using Stressloop.Controller.Law;
using Stressloop.Hal.Modbus;
using Stressloop.Launch;
using Stressloop.Launch.Specimens;
using Stressloop.Plant.Serving;
using Stressloop.Rigs;
using Stressloop.Setup;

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
        var specimen = new Option<string>("--specimen")
        {
            Description = "Put in a new metal specimen each time that this file is saved. It is one that `ctl specimen` takes, and may be empty.",
            HelpName = "FILE",
        };
        var command = new Command("plant", "Serve the simulated press to any Modbus client, in real time.") { config, listen, duration, specimen, json };
        command.SetAction(parsed => Serve(
            RigConfig.Load(parsed.GetRequiredValue(config)),
            ModbusEndpoint.Parse(parsed.GetRequiredValue(listen)),
            parsed.GetValue(duration),
            parsed.GetValue(specimen),
            parsed.GetValue(json)));
        return command;
    }

    private static int Serve(RigConfig config, ModbusEndpoint endpoint, double? durationS, string? specimenPath, bool json)
    {
        var law = DesignedLaw(config);
        RealTimeFit.Check(config, law);
        using var rig = PressFactory.CreateRig(config, law);
        var specimens = specimenPath is null ? null : new SpecimenFeed(
            specimenPath, config,
            rig.Press as ExchangeablePress ?? throw new InputException($"--specimen: is for a metal, and {config.Path} has a linear material"));
        specimens?.Begin();
        using var server = new PressServer(rig, config.Control.PeriodS, endpoint) { AreaMm2 = config.Specimen.AreaMm2 };
        var summary = new PlantSession(server, rig, json ? Console.Error : Console.Out) { Specimens = specimens }.Run(durationS);
        if (json)
            JsonOutput.Print(summary);
        else
            Console.WriteLine(summary.Describe());
        return ExitCode.Success;
    }

    /// <summary>The rest of a population needs a gain. Where the config gives none, it gets the one that <c>run</c> would design.</summary>
    private static LawPlan? DesignedLaw(RigConfig config) =>
        config is { Uncertainty: not null, Material.Flow: null } && config.Control.GainOn(config.Specimen) is null
            ? Certifier.ForRun(config).Plan
            : null;
}
