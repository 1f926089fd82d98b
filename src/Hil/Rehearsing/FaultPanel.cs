using System.Collections.Concurrent;
using Stressloop.Config;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Scenarios;

namespace Stressloop.Hil.Rehearsing;

/// <summary>Where a scenario has a timetable, a served press has this: other threads switch faults, and the press's thread takes them as cues.</summary>
/// <param name="periodS">The press's.</param>
/// <param name="apply">Called on the press's thread.</param>
internal sealed class FaultPanel(double periodS, Action<Cue> apply)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);

    private readonly ConcurrentQueue<Task> requests = new();
    private readonly List<(TimedEvent Fault, long UntilCycle)> lasting = [];
    private volatile string[] inForce = [];
    private long cycle;

    public IReadOnlyList<string> InForce => inForce;

    public void Begin(TimedEvent fault) => OnThePress(() =>
    {
        apply(new Cue(cycle, fault, Begins: true));
        if (fault.What is Fracture or Disturbance or ControllerEvent { Fault: not ControllerFault.Stall })
            return;

        // A fault shorter than a cycle still lasts one.
        lasting.Add((fault, double.IsFinite(fault.UntilS) ? cycle + Math.Max(1, RunHistory.CycleAt(fault.UntilS, periodS)) : long.MaxValue));
        Publish();
    });

    /// <param name="names">None ends all.</param>
    public void Clear(IReadOnlyList<string> names) => OnThePress(() =>
    {
        for (int index = lasting.Count - 1; index >= 0; index--)
        {
            if (names.Count == 0 || names.Contains(lasting[index].Fault.Kind))
                End(index);
        }
    });

    /// <summary>The press's thread calls it once a period. It allocates only when a fault begins or ends.</summary>
    public void Tick()
    {
        cycle++;
        for (int index = lasting.Count - 1; index >= 0; index--)
        {
            if (lasting[index].UntilCycle <= cycle)
                End(index);
        }

        while (requests.TryDequeue(out var request))
            request.RunSynchronously();
    }

    private void OnThePress(Action work)
    {
        var request = new Task(work);
        requests.Enqueue(request);
        if (!request.Wait(Patience))
            throw new InputException("The simulated press does not respond.");
    }

    private void End(int index)
    {
        apply(new Cue(cycle, lasting[index].Fault, Begins: false));
        lasting.RemoveAt(index);
        Publish();
    }

    private void Publish() => inForce = [.. lasting.Select(each => each.Fault.Kind).Distinct()];
}
