using Stressloop.Hal;
using Stressloop.Hal.Links;

namespace Stressloop.Runtime.Timing;

/// <summary>
/// Sleeps to absolute times on <see cref="MonotonicClock"/>, so that errors do not add up. It wakes <paramref name="spinNs"/> early and
/// spins the rest, which trades processor time for punctuality.
/// </summary>
/// <param name="spinNs">Zero to sleep all the way.</param>
/// <param name="portable">Uses only what .NET offers everywhere, as on any system but Linux.</param>
public sealed class CycleClock(long spinNs = 0, bool portable = false) : ICycleClock
{
    // Windows wakes a sleeping thread on a tick of 15.6 ms, so the portable timer sleeps only when it has more than that to spare.
    private const long CoarseTickNs = 17_000_000;

    public long NowNs => MonotonicClock.NowNs;

    public void SleepUntil(long deadlineNs)
    {
        if (OperatingSystem.IsLinux() && !portable)
            SleepPrecisely(deadlineNs - spinNs);
        else
            SleepPortably(deadlineNs - spinNs);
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

    private void SleepPortably(long untilNs)
    {
        for (long leftNs; (leftNs = untilNs - NowNs) > 0;)
            Thread.Sleep(leftNs > CoarseTickNs ? 1 : 0);
    }
}
