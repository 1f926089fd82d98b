using Stressloop.Commissioning.Manoeuvres;

namespace Stressloop.Commissioning.Measuring;

/// <summary>How a rig's samples fall among the controller's cycles.</summary>
/// <param name="ScanS">The mean time from one sample to the next.</param>
/// <param name="LongestScanS">The longest that is known to recur, and so how old a sample can be when it is read.</param>
/// <param name="SlipShare">The share of the cycles in which a sample was read again or passed over, as happens when the rig has a clock of its own.</param>
public sealed record SampleTiming(double ScanS, double LongestScanS, double SlipShare)
{
    // With longer scans, more than one cycle in four would have no new sample, and as many commands would never be applied.
    private const double MostPeriodsPerScan = 4.0 / 3;

    // Room for a scan's jitter, so that each command is applied.
    private const double AdvisedPeriodsPerScan = 1.15;

    // A clock that is meant to be the same is not taken for a slower one.
    private const double SamePace = 0.02;

    private const double NoticeableSlips = 0.002;

    /// <summary>Whether the scan moves through the cycle so quickly that one excitation meets it in every phase.</summary>
    public bool Beats() => SlipShare > NoticeableSlips;

    public bool IsTooSlowFor(double periodS) => ScanS > MostPeriodsPerScan * periodS;

    /// <summary>Whether cycles go without a new sample as a matter of course.</summary>
    public bool IsSlowerThan(double periodS) => ScanS > (1 + SamePace) * periodS;

    /// <summary>The shortest round period in which every cycle brings a new sample.</summary>
    public int AdvisedPeriodUs() => RoundedUs(AdvisedPeriodsPerScan * ScanS);

    /// <summary>A period of which a scan, and so the jitter of a command, is a clearly smaller part than of this one.</summary>
    public int CalmerPeriodUs(double periodS) => RoundedUs(Math.Max(2 * ScanS, 1.5 * periodS));

    /// <summary>
    /// How far the delay can be from the one that was measured. A command waits for the next scan and a sample for the next read, and as the
    /// clocks drift the sum moves through one scan. The measurement may have seen either end of that.
    /// </summary>
    public int DelaySpreadCycles(double periodS) => (int)Math.Max(1, Math.Ceiling((LongestScanS / periodS) - SamePace));

    private static int RoundedUs(double periodS)
    {
        double step = periodS < 2e-3 ? 100 : 500;
        return (int)(Math.Ceiling(Math.Round(1e6 * periodS) / step) * step);
    }
}

/// <summary>Times the rig's sample counter against the controller's cycles, leaving out those around a stall or a failed exchange.</summary>
internal sealed class ScanMeter(double periodS)
{
    // A gap that ends fewer samples than this share is a stall of the rig, which the limit on stale readings deals with.
    private const double RareShare = 0.005;

    private readonly long[] gaps = new long[256];
    private long cycles, ticks, slips;
    private int gap;
    private ushort counter;
    private bool wasRegular;

    /// <summary>By how much the counter moved in the newest cycle.</summary>
    public int Ticks { get; private set; }

    /// <summary>The mean time for one step of the counter.</summary>
    public double TickS => ticks == 0 ? periodS : periodS * cycles / ticks;

    public SampleTiming Timing
    {
        get
        {
            long samples = Math.Max(1, gaps.Sum()), longer = 0;
            int longestGap = gaps.Length - 1;
            while (longestGap > 1 && (longer += gaps[longestGap]) <= RareShare * samples)
                longestGap--;

            // Where samples are read twice, they tell the scan even if the counter goes up by more than one with each.
            double betweenS = periodS * Math.Max(1, cycles) / samples, scanS = longestGap > 1 && TickS < 0.6 * betweenS ? betweenS : TickS;

            // A sample that stands for n cycles has lasted for more than n − 1 periods.
            return new SampleTiming(scanS, Math.Max(scanS, (longestGap - 1) * periodS), (double)slips / Math.Max(1, cycles));
        }
    }

    /// <param name="step">One cycle.</param>
    /// <param name="follows">Whether the cycle before it was seen too.</param>
    public void Observe(in JogStep step, bool follows)
    {
        (Ticks, counter) = ((ushort)(step.Reading.SampleCounter - counter), step.Reading.SampleCounter);
        bool counts = follows && wasRegular && step.IsOnTime;

        // The cycle that ends a stall wakes late, so the one after it is short.
        wasRegular = step.IsOnTime;
        if (!counts)
        {
            gap = 0;
            return;
        }

        (cycles, ticks, slips, gap) = (cycles + 1, ticks + Ticks, slips + (Ticks == 1 ? 0 : 1), Math.Min(gap + 1, gaps.Length - 1));
        if (Ticks > 0)
            (gaps[gap], gap) = (gaps[gap] + 1, 0);
    }
}
