namespace Stressloop.Hal;

/// <summary>Time as a periodic thread sees it: the PC's, a bus's, or a virtual one.</summary>
public interface ICycleClock
{
    long NowNs { get; }

    /// <summary>Returns at the deadline or after it, never before.</summary>
    void SleepUntil(long deadlineNs);
}

/// <summary>Time that passes only by being slept through, for a rig that advances with each write.</summary>
public sealed class VirtualClock : ICycleClock
{
    public long NowNs { get; private set; }

    public void SleepUntil(long deadlineNs) => NowNs = Math.Max(NowNs, deadlineNs);
}
