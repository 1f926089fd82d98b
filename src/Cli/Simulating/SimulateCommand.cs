using System.CommandLine;
using ScottPlot;
using Stressloop.Certification;
using Stressloop.Cli.Systems;
using Stressloop.Config;
using Stressloop.Reports;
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
        var duration = Options.Number("--duration", $"The time to simulate, in seconds; {DefaultDurationS} when absent.", 1e-9, 1e9);
        var threads = Options.Number("--threads", "The threads that share a step of the paper's scheme; 1 when absent.", 1, 64);
        var csv =
            new Option<string>("--csv") { Description = "Write the decay and the RMS figures over time to this file.", HelpName = "FILE" };
        var plot = new Option<string>("--plot") { Description = "Draw them into this PNG file.", HelpName = "FILE" };
        var command = new Command(
            "simulate", "Simulate the whole uncertain population: by the paper's scheme, or on the press if there is a [rig].")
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
        OutputFile.Check("--csv", request.Csv, request.Path);
        OutputFile.Check("--plot", request.Plot, request.Path);
        if (request is { Csv: { } table, Plot: { } picture } && Path.GetFullPath(table) == Path.GetFullPath(picture))
            throw new InputException("--plot: names the same file as --csv; name another");
        var (opened, labels) = Open(request);
        using var run = opened;
        if (run.PlannedSteps > MaxSteps)
            throw new InputException(
                $"--duration: takes {run.PlannedSteps:0.#e0} steps, and the limit is {MaxSteps:0e0}; shorten it, or use fewer cells");

        var history = ProgressBar.While(
            "Simulating", progress => History.Of(run, request.DurationS, (request.Csv ?? request.Plot) is not null, progress));
        double? guaranteed = run is SchemeRun { Guarantee: { Dissipative: true } guarantee } ? guarantee.Rate : null;
        if (request.Csv is not null)
            WriteTable(request.Csv, history, labels);
        if (request.Plot is not null)
            Chart.Save(request.Plot, [.. Panels(history, guaranteed, labels, run)], labels.IsBar ? 1 : 2, labels.IsBar ? 900 : 640);
        foreach (string note in run.Notes)
            Console.Error.WriteLine(note);
        if (request.Json)
            JsonOutput.Print(Answer(history, guaranteed, labels, run.Steps));
        else
            Print(history, guaranteed, labels, run);
        return ExitCode.Success;
    }

    private static (IDeviationRun, Labels) Open(Request request)
    {
        string text = TextFile.Read(request.Path, ConfigFile.MaxBytes);
        if (SystemConfig.Describes(text))
        {
            var system = ConfigFile.Parse(text, request.Path, SystemConfig.Shape);
            string place = system.Arcs.Count > 1 ? "x, with the arcs end to end" : "x";
            var labels = new Labels(false, [.. system.Variables.Select(PlainText.OneLine)], place);
            return (SchemeRun.Of(system, request.DurationS, request.Threads), labels);
        }

        var config = RigConfig.Parse(text, request.Path);
        if (config.Material.Flow is not null)
            throw new InputException($"{request.Path}: `simulate` is for the linear material; for a metal use `design` or `run`");
        IDeviationRun run = config.Rig is null
            ? SchemeRun.Of(config, request.DurationS, request.Threads)
            : new PressRun(config, config.Control.GainOn(config.Specimen) ?? Certifier.ForRun(config).Plan.GainMmSPerMpa, request.DurationS);
        return (run, new Labels(true, ["stress (MPa)"], "x (mm)"));
    }

    private static Dictionary<string, object?> Answer(History history, double? guaranteed, Labels labels, long steps)
    {
        var last = history.Rows[^1];
        return new()
        {
            ["observed_rate_per_s"] = history.ObservedRatePerS,
            ["guaranteed_rate_per_s"] = guaranteed,
            [labels.IsBar ? "mean_deviation_rms_mpa" : "mean_deviation_rms"] = labels.IsBar ? last.MeanRms[0] : last.MeanRms,
            [labels.IsBar ? "std_rms_mpa" : "std_rms"] = labels.IsBar ? last.StdRms[0] : last.StdRms,
            ["simulated_s"] = last.TimeS,
            ["steps"] = steps,
            ["seconds"] = history.Seconds,
            ["vector_lanes"] = Method.Simulation.VectorLanes,
        };
    }

    private static void Print(History history, double? guaranteed, Labels labels, IDeviationRun run)
    {
        var (last, rate) = (history.Rows[^1], history.ObservedRatePerS);
        string how = run is PressRun ? "cycles of the simulated press" : "steps of the upwind scheme, with ideal ends";
        Console.WriteLine($"Simulated {last.TimeS:G6} s in {run.Steps} {how}. Stepping took {history.Seconds:G3} s.");
        FigureRow.Print(
            "Observed rate",
            double.IsNaN(rate)
                ? "none: the deviation is zero or out of range"
                : $"{rate:G4} /s: the deviation {(rate > 0 ? "decayed" : "grew")}");
        if (run is SchemeRun)
            FigureRow.Print(
                "Theorem 1",
                guaranteed is null ? "says nothing: the ends are not dissipative" : $"{guaranteed:G4} /s or better, from any start");
        foreach (var (variable, name) in labels.Variables.Index())
            FigureRow.Print(
                name, $"mean deviation {last.MeanRms[variable]:G4}, standard deviation {last.StdRms[variable]:G4} (RMS at the end)");
    }

    private static void WriteTable(string path, History history, Labels labels)
    {
        string[] suffixes = labels.IsBar ? ["mpa"] : ["first", "second"];
        var columns = suffixes.SelectMany(suffix => new[] { $"mean_deviation_rms_{suffix}", $"std_rms_{suffix}" });
        using var table = new CsvWriter(path, ["time_s", "ln_lyapunov_ratio", .. columns]);
        foreach (var row in history.Rows)
            table.Row(
                [row.TimeS, row.LogDecay, .. row.MeanRms.Zip(row.StdRms).SelectMany(pair => new object[] { pair.First, pair.Second })]);
    }

    private static IEnumerable<Plot> Panels(History history, double? guaranteed, Labels labels, IDeviationRun run)
    {
        var states = labels.IsBar ? null : ((SchemeRun)run).States();
        var variables = labels.Variables.Index().ToList();
        return
        [
            .. variables.Select(each => SimulationCharts.Spread(history, each.Index, each.Item)),
            .. variables.Select(each => SimulationCharts.Along(
                $"{(states is null ? "Deviation" : "State")} at the end: mean ± 1.96 standard deviations",
                states?[each.Index] ?? history.Last.Variables[each.Index],
                labels.Place,
                each.Item)),
            SimulationCharts.Decay(run is PressRun ? "Mean square of the waves" : "Lyapunov function", history, guaranteed),
        ];
    }

    private sealed record Request(string Path, double DurationS, int Threads, string? Csv, string? Plot, bool Json);

    private sealed record Labels(bool IsBar, string[] Variables, string Place);
}
