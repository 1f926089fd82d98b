using Stressloop.Hal;
using Stressloop.Hal.Links;

namespace Stressloop.Runtime.Timing;

/// <summary>
/// Sleeps to absolute times on <see cref="MonotonicClock"/>, so that errors do not add up. It wakes <paramref name="spinNs"/> early and
/// spins the rest, which trades processor time for punctuality.
/// </summary>
/// <param name="spinNs">Zero to sleep all the way.</param>
public sealed class CycleClock(long spinNs = 0) : ICycleClock
{
    public long NowNs => MonotonicClock.NowNs;

    public void SleepUntil(long deadlineNs)
    {
        SleepPrecisely(deadlineNs - spinNs);
        while (NowNs < deadlineNs)
        {
            // Thread.SpinWait would do, but its unit is calibrated on first use, and that takes milliseconds.
        }
    }

    private static void SleepPrecisely(long untilNs)
    {
        var until = new Scheduler.TimeSpec(untilNs / 1_000_000_000, untilNs % 1_000_000_000);
        while (Scheduler.ClockNanosleep(Scheduler.ClockMonotonic, Scheduler.TimerAbsolute, until, 0) == Libc.Errors.Interrupted)
        {
            // A signal is no reason to run a cycle early.
        }
    }
}
