using Stressloop.Hal;

namespace Stressloop.Runtime.Timing;

/// <summary>One wake-up: when it came, how long after its deadline, and how many cycles were skipped before it.</summary>
public readonly record struct Tick(long NowNs, long LateNs, int Missed);

/// <summary>
/// Wakes on a fixed grid of deadlines, at most once in each period. A deadline that has passed is skipped and counted, never made up for.
/// </summary>
public sealed class CycleTimer(ICycleClock clock, long periodNs)
{
    private long deadlineNs = clock.NowNs;

    public Tick Wait()
    {
        long overrun = (clock.NowNs - deadlineNs) / periodNs;
        deadlineNs += (overrun + 1) * periodNs;
        clock.SleepUntil(deadlineNs);

        long nowNs = clock.NowNs;
        long lateNs = nowNs - deadlineNs;
        long overslept = lateNs / periodNs;
        deadlineNs += overslept * periodNs;
        return new Tick(nowNs, lateNs, (int)Math.Min(overrun + overslept, int.MaxValue));
    }
}
