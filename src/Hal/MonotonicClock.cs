using System.Diagnostics;

namespace Stressloop.Hal;

/// <summary>The clock of every deadline. On Linux it is CLOCK_MONOTONIC.</summary>
public static class MonotonicClock
{
    public static long NowNs =>
        Stopwatch.Frequency == 1_000_000_000 ? Stopwatch.GetTimestamp() : (long)((Int128)Stopwatch.GetTimestamp() * 1_000_000_000 / Stopwatch.Frequency);
}
