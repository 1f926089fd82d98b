using System.Collections.Concurrent;
using Stressloop.Hil.Scenarios;

namespace Stressloop.Hil.Live;

/// <summary>Carries out cues in order on its own thread, so that the press never waits for a terminal or a process.</summary>
internal sealed class CueWorker : IDisposable
{
    private readonly BlockingCollection<Cue> cues = [];
    private readonly Task worker;

    public CueWorker(Action<Cue> carryOut) => worker = Task.Factory.StartNew(
        () =>
        {
            foreach (var cue in cues.GetConsumingEnumerable())
                carryOut(cue);
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    public void Post(Cue cue) => cues.Add(cue);

    /// <summary>Waits for the cues that are left.</summary>
    public void Dispose()
    {
        cues.CompleteAdding();
        worker.GetAwaiter().GetResult();
        cues.Dispose();
    }
}
