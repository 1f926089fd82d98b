namespace Stressloop.Runtime.Timing;

/// <summary>How punctually this PC wakes a thread like the loop's.</summary>
public sealed record LatencyTest(int PeriodUs, long Cycles, long Missed, DurationHistogram Lateness, RealTimeGrant Grant)
{
    /// <summary>The share of the period by which all but one wake-up in a thousand must have come.</summary>
    public const double UsualShare = 0.25;

    /// <summary>Whether that holds, and no more than one cycle in a thousand was missed.</summary>
    public bool Passed => Lateness.Percentiles.P999 <= UsualShare * PeriodUs && Missed * 1000 <= Cycles;

    /// <summary>The shortest period that this lateness would pass at.</summary>
    public double ShortestPeriodUs => Math.Ceiling(Lateness.Percentiles.P999 / UsualShare);

    /// <summary>Uses the loop's own clock and scheduling. Cancelling ends it early.</summary>
    public static LatencyTest Run(int periodUs, double durationS, RealTimeRequest request, int spinUs, CancellationToken cancel = default)
    {
        LatencyTest? result = null;
        var thread = new Thread(() =>
        {
            using var realTime = new RealTime(request);
            var (clock, lateness) = (new CycleClock(spinUs * 1000L), new DurationHistogram());
            var (cycles, missed) = (0L, 0L);

            // Once for the compiler, which the loop is spared by its own warm-up.
            new DurationHistogram().Record(new CycleTimer(clock, 1000).Wait().LateNs);
            var timer = new CycleTimer(clock, periodUs * 1000L);
            do
            {
                var tick = timer.Wait();
                lateness.Record(tick.LateNs);
                (cycles, missed) = (cycles + 1, missed + tick.Missed);
            }
            while ((cycles + missed) * periodUs < durationS * 1e6 && !cancel.IsCancellationRequested);
            result = new LatencyTest(periodUs, cycles, missed, lateness, realTime.Grant);
        });
        thread.Start();
        thread.Join();
        return result!;
    }
}
