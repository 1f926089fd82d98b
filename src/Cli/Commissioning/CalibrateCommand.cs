using System.CommandLine;
using Stressloop.Commissioning;
using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Reports.Commissioning;
using Stressloop.Rigs;
using Stressloop.Runtime.Os;
using Stressloop.Setup;

namespace Stressloop.Cli.Commissioning;

internal sealed class CalibrateCommand : ICliCommand
{
    private const double DefaultTravelMm = 0.05, DefaultDriveTravelMm = 1;

    public Command Build()
    {
        var (path, connect, yes, json) = (Options.Config(), RigTool.ConnectOption(), RigTool.YesOption(), Options.Json());
        var signal = new Option<string[]>("--signal")
        {
            Description = "Calibrate only this signal, such as force_left or velocity_left. May be repeated.",
        };
        var tare = new Option<bool>("--tare") { Description = "Only set the zero of the load cells, or of the signals named." };
        var direction = new Option<bool>("--direction") { Description = "Only check the directions, with a small jog." };
        var travel = Options.Number(
            "--travel", $"The longest jog in mm. Default: {DefaultTravelMm}, or {DefaultDriveTravelMm} to calibrate a velocity.", 1e-4, 20);
        var output = new Option<string?>("--output")
        {
            Description = "Save here. Default: the config's calibration file; with --connect, nowhere.",
        };
        var command = new Command(
            "calibrate", "Tare and scale the sensors, then check with a small jog that every signal points the right way.")
        {
            path, connect, signal, tare, direction, travel, output, yes, json,
        };
        command.SetAction(parsed => RigTool.Guard(parsed.GetValue(json), () =>
        {
            var config = RigConfig.Load(parsed.GetRequiredValue(path));
            var wiring = RigFactory.WiringOf(config, parsed.GetValue(connect));
            string[] named = parsed.GetValue(signal) ?? [];
            bool checksDirection = parsed.GetValue(direction) || (named.Length == 0 && !parsed.GetValue(tare));
            var chosen = named.Length > 0 ? [.. named.Select(name => Find(wiring, name, parsed.GetValue(tare)))]
                : parsed.GetValue(tare) ? wiring.Signals.Where(each => each.Kind.Place.Quantity == Quantity.Stress).ToList()
                : [.. wiring.Signals.Where(each => each.Kind is { Role: Role.Measurement, Accessory: null } && !parsed.GetValue(direction))];
            if (checksDirection || chosen.Exists(each => each.Kind.Quantity == Quantity.Velocity))
                RigFactory.RequireLimits(config);
            OutputFile.Check("--output", parsed.GetValue(output), config.Path);

            using var claim = new RigLock(RigFactory.Resources(config, parsed.GetValue(connect)));
            string? file = parsed.GetValue(output) ?? (parsed.GetValue(connect) is null ? config.Hal!.CalibrationPath : null);
            var guide = new CalibrationGuide(config, wiring, file, new Dialogue(Console.In, Console.Error, parsed.GetValue(yes)));
            foreach (var each in chosen)
            {
                if (each.Kind.Quantity == Quantity.Velocity)
                    guide.CalibrateDrive(each, parsed.GetValue(travel) ?? DefaultDriveTravelMm);
                else
                    guide.CalibrateSensor(each, parsed.GetValue(tare));
            }

            var jogs = checksDirection ? guide.CheckDirections(parsed.GetValue(travel) ?? DefaultTravelMm) : [];
            var view = new CalibrationView(guide, file, jogs);
            if (parsed.GetValue(json))
                JsonOutput.Print(view.Answer());
            else
                view.Print(Console.Out);
            return jogs.All(jog => jog.Passed) ? ExitCode.Success : ExitCode.Refused;
        }));
        return command;
    }

    private static Signal Find(Wiring wiring, string name, bool tareOnly)
    {
        var found = wiring.Signals.FirstOrDefault(signal => signal.Kind.Name == name || signal.Kind.Key == name)
            ?? throw new InputException(PlainText.OneLine(
                $"--signal: `{PlainText.Excerpt(name)}` is not bound; write one of "
                + $"{string.Join(", ", wiring.Signals.Select(signal => signal.Kind.Name))}"));
        if (found.Kind.Accessory is not null)
            throw new InputException($"--signal: {found.Kind.Key} is not calibrated here; give its `scale` and `zero` under [hal.signals]");
        return found.Kind.Quantity != Quantity.Velocity ? found
            : tareOnly
                ? throw new InputException($"--tare: {found.Kind.Name} is no sensor; leave --tare out to measure its zero with a jog")
            : wiring.Find(Quantity.Position, found.Kind.End) is null
                ? throw new InputException($"--signal: {found.Kind.Name} is measured by its ram's position, which is not bound")
            : found;
    }
}
