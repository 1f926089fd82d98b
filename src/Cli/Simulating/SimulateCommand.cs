using System.CommandLine;
using Stressloop.Certification;
using Stressloop.Certification.Predicting;
using Stressloop.Config;
using Stressloop.Launch.Verdicts;
using Stressloop.Reports.Simulating;
using Stressloop.Setup;
using Stressloop.Systems;
using Stressloop.Systems.Files;
using Stressloop.Systems.Runs;

namespace Stressloop.Cli.Simulating;

internal sealed class SimulateCommand : ICliCommand
{
    private const double DefaultDurationS = 10, MaxSteps = 1e10;

    public Command Build()
    {
        var (path, json) = (Options.Config(), Options.Json());
        var duration = Options.Number(
            "--duration", $"The time to simulate, in seconds; {DefaultDurationS} when absent. A metal's stroke ends with its recipe.", 1e-9, 1e9);
        var threads = Options.Number("--threads", "The threads that share a step of the paper's scheme; 1 when absent.", 1, 64);
        var csv =
            new Option<string>("--csv") { Description = "Write the figures over time to this file.", HelpName = "FILE" };
        var plot = new Option<string>("--plot") { Description = "Draw them into this PNG file.", HelpName = "FILE" };
        var command = new Command(
            "simulate", "Simulate the whole uncertain population: a metal's stroke, or how a linear material's deviation decays.")
        {
            path, duration, threads, csv, plot, json,
        };
        command.SetAction(parsed => MethodErrors.AsInput(parsed.GetRequiredValue(path), () => Run(new Request(
            parsed.GetRequiredValue(path),
            parsed.GetValue(duration) ?? DefaultDurationS,
            Math.Min((int)(parsed.GetValue(threads) ?? 1), Environment.ProcessorCount),
            parsed.GetValue(csv),
            parsed.GetValue(plot),
            parsed.GetValue(json)))));
        return command;
    }

    private static int Run(Request request)
    {
        string text = TextFile.Read(request.Path, ConfigFile.MaxBytes);
        var config = SystemConfig.Describes(text) ? null : RigConfig.Parse(text, request.Path);
        OutputFile.CheckAll([request.Path, .. config is null ? [] : ConfigKeys.NamedFiles(config)], ("--csv", request.Csv), ("--plot", request.Plot));
        return config?.Material.Flow is null ? RunDeviation(request, text, config) : RunStroke(request, config);
    }

    private static int RunStroke(Request request, RigConfig config)
    {
        var certificate = WaitingLine.While("Designing", () => Certifier.ForRun(config));
        var report = WaitingLine.While(
            "Simulating", () => new PopulationReport(config, certificate, new StrokePopulation(new SpecimenStrokes(config, certificate))));
        if (request.Csv is not null)
            report.WriteTable(request.Csv);
        if (request.Plot is not null)
            WaitingLine.While("Drawing", () => report.SavePlot(request.Plot));
        if (request.Json)
            JsonOutput.Print(report.Answer());
        else
            report.Print(Console.Out);
        return certificate.Certified ? ExitCode.Success : ExitCode.Refused;
    }

    private static int RunDeviation(Request request, string text, RigConfig? config)
    {
        var (opened, labels) = WaitingLine.While("Preparing", () => Open(request, text, config));
        using var run = opened;
        if (run.PlannedSteps > MaxSteps)
            throw new InputException(
                $"--duration: takes {run.PlannedSteps:0.#e0} steps, and the limit is {MaxSteps:0e0}; shorten it, or use fewer cells");

        var history = WaitingLine.While(
            "Simulating", progress => History.Of(run, request.DurationS, (request.Csv ?? request.Plot) is not null, progress));
        var report = new SimulationReport(run, history, labels);
        if (request.Csv is not null)
            report.WriteTable(request.Csv);
        if (request.Plot is not null)
            WaitingLine.While("Drawing", () => report.SavePlot(request.Plot));
        foreach (string note in run.Notes)
            Console.Error.WriteLine(note);
        if (request.Json)
            JsonOutput.Print(report.Answer());
        else
            report.Print();
        return ExitCode.Success;
    }

    private static (IDeviationRun, Labels) Open(Request request, string text, RigConfig? config)
    {
        if (config is null)
        {
            var system = ConfigFile.Parse(text, request.Path, SystemConfig.Shape);
            string place = system.Arcs.Count > 1 ? "x, with the arcs end to end" : "x";
            var labels = new Labels(false, [.. system.Variables.Select(PlainText.OneLine)], place);
            return (SchemeRun.Of(system, request.DurationS, request.Threads), labels);
        }

        IDeviationRun run = config.Rig is null
            ? SchemeRun.Of(config, request.DurationS, request.Threads)
            : new PressRun(config, config.Control.GainOn(config.Specimen) ?? Certifier.ForRun(config).Plan.GainMmSPerMpa, request.DurationS);
        return (run, new Labels(true, ["engineering stress (MPa)"], "x (mm)"));
    }

    private sealed record Request(string Path, double DurationS, int Threads, string? Csv, string? Plot, bool Json);
}
