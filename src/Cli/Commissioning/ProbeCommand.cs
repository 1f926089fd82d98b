using System.CommandLine;
using System.Diagnostics;
using Spectre.Console;
using Stressloop.Commissioning;
using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Drivers;
using Stressloop.Hal.Links;
using Stressloop.Hal.Modbus;
using Stressloop.Rigs;
using Stressloop.Runtime.Os;
using Stressloop.Setup;

namespace Stressloop.Cli.Commissioning;

internal sealed class ProbeCommand : ICliCommand
{
    private const double RefreshS = 0.2, PeriodWithoutAConfigS = 0.001;

    public Command Build()
    {
        var path = new Argument<string?>("CONFIG")
        {
            Description = "The rig's TOML file. Without it or --connect, only the ports are listed.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var (connect, json) = (RigTool.ConnectOption(), Options.Json());
        var duration = Options.Number("--duration", "Seconds to watch. Default: until Ctrl+C in a terminal, otherwise 1.", 0.001, 4e6);
        var ethercat = RigTool.EtherCatOption("List the EtherCAT slaves on this network interface, with their objects and the round trip.");
        var command = new Command("probe", "List ports, show each signal raw and scaled, and measure the round trip. It never moves a ram.")
        {
            path, connect, ethercat, duration, json,
        };
        command.Validators.Add(result =>
        {
            bool watches = result.GetResult(path)?.Tokens.Count > 0 || (result.GetResult(connect) ?? result.GetResult(duration)) is not null;
            if (watches && result.GetResult(ethercat) is not null)
                result.AddError($"{ethercat.Name}: lists a bus by itself; leave out the config, {connect.Name} and {duration.Name}");
        });
        command.SetAction(parsed => parsed.GetValue(ethercat) is { } adapter ? ListBus(adapter, parsed.GetValue(json)) : Probe(
            parsed.GetValue(path) is { } file ? RigConfig.Load(file) : null, parsed.GetValue(connect), parsed.GetValue(duration),
            parsed.GetValue(json)));
        return command;
    }

    private static int ListBus(string adapter, bool json)
    {
        var report = BusReport.Of(adapter, RigTool.Survey(adapter, timed: true));
        if (json)
            JsonOutput.Print(report);
        else
            Console.WriteLine(report.Describe());
        return ExitCode.Success;
    }

    private static int Probe(RigConfig? config, string? url, double? durationS, bool json)
    {
        string[] ports = [.. SerialLine.ListPorts(), .. Board.ListNodes()];
        if (!json)
            Console.WriteLine(
                ports.Length == 0 ? "This machine has no serial, I²C, SPI or GPIO ports." : $"Ports: {string.Join(", ", ports)}");
        if (config is null && url is null)
        {
            if (json)
                JsonOutput.Print(new { Ports = ports });
            return ExitCode.Success;
        }

        using var rig = config is null
            ? new DeviceRig(StandardMapDriver.WiringFor(ModbusEndpoint.Parse(url!)), 1, 0)
            : RigFactory.Assemble(config, url);
        // A second TCP client only reads, so it may watch beside a controller. A port or a chip cannot be shared.
        using var claim = new RigLock(rig.Resources.Where(resource => !resource.StartsWith("tcp:", StringComparison.Ordinal)));
        var watch = new RigWatch(rig.Connect(Board.OfThisMachine), config, config?.Control.PeriodS ?? PeriodWithoutAConfigS);
        bool live = !json && !Console.IsOutputRedirected && AnsiConsole.Profile.Capabilities.Ansi;
        Watch(watch, durationS ?? (live ? double.PositiveInfinity : 1), live);

        var report = watch.Report() with { Ports = ports };
        if (json)
            JsonOutput.Print(report);
        else
            Console.WriteLine((live ? "" : report.Table() + "\n") + report.Findings());
        return report.Problems.Count == 0 ? ExitCode.Success : ExitCode.Refused;
    }

    private static void Watch(RigWatch watch, double durationS, bool live)
    {
        using var end = new EndRequest();
        if (live)
            AnsiConsole.Live(new Text("")).Start(display => Run(() => display.UpdateTarget(new Text(watch.Report().Table()))));
        else
            Run(() => { });

        void Run(Action show)
        {
            var watched = Stopwatch.StartNew();
            for (double leftS = durationS; leftS > 0 && !end.IsMade; leftS = durationS - watched.Elapsed.TotalSeconds)
            {
                watch.ReadFor(Math.Min(leftS, RefreshS));
                show();
            }
        }
    }
}
