using NLog;
using Stressloop.Controller;
using Stressloop.Recording;
using Stressloop.Runtime.Os;

namespace Stressloop.Runtime.Host;

/// <summary>
/// The recorder and the keeper of trips, each on its own thread, so that a disk which holds up the first does not blind the second.
/// </summary>
internal sealed class Archive : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    private readonly CycleLog log;
    private readonly Recorder? recorder;
    private readonly TripKeeper keeper;
    private readonly Worker? recording;
    private readonly Worker keeping;
    private string? reportedFile;
    private bool reportedProblem;
    private long dropsToReport = 1;

    public Archive(CycleLog log, ControllerHostOptions options, int cyclesBeforeTrip)
    {
        var armed = DateTimeOffset.UtcNow;
        this.log = log;
        keeper = new TripKeeper(log, Path.Combine(options.StateFolder, "trips"), options.RunName, armed, cyclesBeforeTrip);
        keeping = new Worker("trips", Interval, keeper.Drain, last: FinishKeeping);
        recorder = options.Recording is { } target ? new Recorder(log, target, armed) : null;
        recording = recorder is null ? null : new Worker("recorder", Interval, recorder.Drain, last: recorder.Finish);
    }

    /// <summary>A fault that ended the loop, which therefore could not record it.</summary>
    public Fault FinalFault { get; set; }

    public long Dropped => recorder?.Dropped ?? 0;

    /// <summary>Once closed, the cycles that are in no file.</summary>
    public long Unsaved => log.Cycles.Count - recorder?.Saved ?? 0;

    public string? LastTripFile => keeper.LastFile;

    /// <summary>Logs what is new. Call it regularly, from one thread.</summary>
    public void Report(ILogger logger)
    {
        if (keeper.LastFile is { } file && !ReferenceEquals(file, reportedFile))
            logger.Info($"The seconds before the trip are in {reportedFile = file}");
        string? problem = keeper.Problem ?? recorder?.Problem;
        if (problem is not null && !reportedProblem)
            logger.Warn($"Recording fails, and the loop goes on: {problem}");
        reportedProblem = problem is not null;
        if (Dropped < dropsToReport)
            return;
        dropsToReport = 10 * Dropped;
        logger.Warn($"{Dropped} cycles have been dropped from the recording, because the disk is full or slow.");
    }

    public void Dispose()
    {
        keeping.Dispose();
        recording?.Dispose();
    }

    private void FinishKeeping()
    {
        keeper.Drain();
        if (FinalFault != Fault.None)
            keeper.Keep(log.Cycles.Count, FinalFault);
        keeper.Dispose();
    }
}
