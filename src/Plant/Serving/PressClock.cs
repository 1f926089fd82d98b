namespace Stressloop.Plant.Serving;

/// <summary>
/// Says when a served press takes its next step. A step is taken as soon as a new command is there, so that the command computed from
/// sample n enters the model at step n, however long the bus took, and the next read finds sample n + 1. The wall clock bounds this: a step
/// comes no sooner than one period before it is due, and one period after that time it comes without a command. The due times drift
/// toward the controller's, by at most 0.2 %, so two free-running clocks never slip past each other.
/// </summary>
public sealed class PressClock(long periodNs, long startNs)
{
    private const int PullDivisor = 32;
    private const int MostPullDivisor = 500;

    private long dueNs = startNs;

    /// <summary>Periods that the press lost because it could not step in time. They are skipped, never made up in a burst.</summary>
    public long MissedCycles { get; private set; }

    /// <summary>The time of the next step.</summary>
    public long NextStepNs(bool hasNewCommand) => hasNewCommand ? dueNs - periodNs : dueNs + periodNs;

    /// <summary>Notes a step that began at <paramref name="nowNs"/>.</summary>
    public void Stepped(long nowNs, bool hadNewCommand)
    {
        long missed = Math.Max(0, (nowNs - NextStepNs(hasNewCommand: false)) / periodNs);
        long mostPullNs = periodNs / MostPullDivisor;
        long pullNs = hadNewCommand ? Math.Clamp((nowNs - dueNs) / PullDivisor, -mostPullNs, mostPullNs) : 0;
        MissedCycles += missed;
        dueNs += ((1 + missed) * periodNs) + pullNs;
    }
}
