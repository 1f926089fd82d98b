using NLog;
using Stressloop.Config;
using Stressloop.Launch.Verdicts;
using Stressloop.Recording;
using Stressloop.Runtime.Host;
using Stressloop.Runtime.Os;
using Stressloop.Runtime.Remote;
using Stressloop.Runtime.Strokes;
using Stressloop.Setup;

namespace Stressloop.Launch;

/// <summary>Where one run writes. The command line comes before the config, and that before the defaults.</summary>
internal sealed class RunFiles
{
    private readonly RunRequest request;
    private readonly RigConfig config;

    /// <exception cref="InputException">An output would replace an input or another output.</exception>
    public RunFiles(RunRequest request, RigConfig config)
    {
        (this.request, this.config) = (request, config);
        (string Option, string? Path)[] outputs =
            [("--record", RecordsInFolder ? null : request.Record), ("--plot", request.Plot), ("--csv", request.Csv), ("--log", request.Log)];
        OutputFile.CheckAll([config.Path, .. ConfigKeys.NamedFiles(config)], outputs);
        foreach (string path in outputs.Select(output => output.Path).OfType<string>())
            OutputFile.MakeFolderFor(path);

        StateFolder = (request.StateFolder ?? config.Runtime.StateFolder) is { } chosen
            ? Directory.CreateDirectory(chosen).FullName
            : Folders.DefaultState();
    }

    public string StateFolder { get; }

    public string RunName { get; } = ControllerHostOptions.NewRunName();

    private bool RecordsInFolder => request.Record is { } path && (Directory.Exists(path) || Path.EndsInDirectorySeparator(path));

    public string Socket()
    {
        if ((request.Socket ?? config.Runtime.Socket) is { } chosen)
            return chosen;
        string path = Folders.DefaultSocket();
        foreach (string other in Directory.GetFiles(Path.GetDirectoryName(path)!, "*.sock").Where(IsOld))
            ControlSocket.RemoveIfAbandoned(other);
        return path;

        // A socket that has only just been made may not be listening yet.
        static bool IsOld(string socket) => DateTime.UtcNow - File.GetLastWriteTimeUtc(socket) > TimeSpan.FromMinutes(1);
    }

    /// <summary>On devices a metal's strokes always get results. The simulated press's are kept only if asked for.</summary>
    /// <exception cref="InputException">Results were asked for a material that has none.</exception>
    public ResultOptions? Results(bool real)
    {
        if (config.Material.Flow is null)
            return request.Results is null ? null
                : throw new InputException($"--results: are those of a metal's strokes, and {config.Path} has a linear material");
        return (request.Results ?? config.Runtime.ResultsFolder ?? (real ? Path.Combine(StateFolder, "results") : null)) is { } folder
            ? new ResultOptions(Path.TrimEndingDirectorySeparator(Directory.CreateDirectory(folder).FullName), config.Runtime.LeastFreeMb, StateFolder)
            : null;
    }

    public IRecordingTarget? Recording()
    {
        if (request.Record is { } path && !RecordsInFolder)
            return new SingleFile(path);
        bool wanted = config.Runtime.Record || (request.Record ?? request.Plot ?? request.Csv) is not null;
        string folder = request.Record ?? Path.Combine(StateFolder, "recordings");
        return wanted ? new RotatingFiles(folder, RunName, (long)(config.Runtime.RecordingBudgetMb * 1e6)) { ThinsIdleTime = request.Csv is null } : null;
    }

    /// <summary>
    /// Has <c>report</c> make the plot and the CSV that were asked for, so that this process never loads a plotting library.
    /// </summary>
    /// <returns>False if that failed.</returns>
    public bool WriteReports(RunSummary summary, ILogger logger)
    {
        string[] outputs = [.. Given("--plot", request.Plot), .. Given("--csv", request.Csv)];
        try
        {
            if (outputs.Length > 0)
                WaitingLine.While("Reporting", () => ChildProcess.Run(["report", .. outputs, "--", .. summary.Recording]));
            return true;
        }
        catch (InputException e)
        {
            logger.Error($"The run has ended, but its plot or CSV could not be made: {e.Message}");
            return false;
        }

        static string[] Given(string option, string? path) => path is null ? [] : [option, Path.GetFullPath(path)];
    }
}
