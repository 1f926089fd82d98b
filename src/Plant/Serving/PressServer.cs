using Stressloop.Hal;

namespace Stressloop.Plant.Serving;

/// <summary>
/// Serves a simulated rig over a link in real time. One thread answers requests and steps the rig, by one
/// <see cref="IRig.Write"/> and one <see cref="IRig.Read"/> a period, when <see cref="PressClock"/> says so. Other threads may read the counts.
/// </summary>
public sealed class PressServer : IDisposable
{
    private readonly IRig rig;
    private readonly long periodNs;
    private readonly IPressLink link;

    public PressServer(IRig rig, double periodS, IPressLink link)
    {
        (this.rig, this.link, periodNs) = (rig, link, (long)Math.Round(periodS * 1e9));
        Publish(MonotonicClock.NowNs + periodNs);
    }

    /// <summary>The periods by which the rig has advanced.</summary>
    public long Cycles { get; private set; }

    /// <summary>Periods of real time that it lost, because its own thread did not run in time.</summary>
    public long MissedCycles { get; private set; }

    /// <summary>Periods in which the drives were enabled and no new command had come, so that they kept the last one.</summary>
    public long HeldCycles { get; private set; }

    /// <summary>The write requests that clients have made.</summary>
    public long Commands => link.Commands;

    /// <summary>Whether the last command enabled the drives.</summary>
    public bool IsEnabled { get; private set; }

    /// <summary>Serves on the calling thread until told to stop. It allocates nothing.</summary>
    public void Run(CancellationToken stop)
    {
        var clock = new PressClock(periodNs, MonotonicClock.NowNs);
        for (long taken = link.Commands; !stop.IsCancellationRequested;)
        {
            // Even when a step is overdue, requests that are waiting come first: one of them may be the command for it.
            link.ServeOnce(clock.NextStepNs(link.Commands != taken));
            bool hasNewCommand = link.Commands != taken;
            long nowNs = MonotonicClock.NowNs;
            if (nowNs < clock.NextStepNs(hasNewCommand))
                continue;

            taken = link.Commands;
            var command = link.Command;
            rig.Write(nowNs + periodNs, command);
            Publish(nowNs + periodNs);
            clock.Stepped(nowNs, hasNewCommand);
            Cycles++;
            IsEnabled = command.Enable;
            HeldCycles += command.Enable && !hasNewCommand ? 1 : 0;
            MissedCycles = clock.MissedCycles;
        }
    }

    /// <summary>Closes the port. <see cref="Run"/> must have returned. The rig stays the caller's.</summary>
    public void Dispose() => link.Dispose();

    /// <summary>A failed read leaves the old sample and its counter, which a client sees as stale.</summary>
    private void Publish(long deadlineNs)
    {
        if (rig.Read(deadlineNs, out var reading) == RigStatus.Ok)
            link.Publish(reading);
    }
}
