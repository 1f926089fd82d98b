using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Counts the answered reads from one new sample to the next, in every state. A sample that stands for n cycles is (n − 1)/2 cycles old on
/// average, which the loop feels as dead time. One long gap is the stale limit's business; this finds gaps that recur.
/// </summary>
internal struct SampleMonitor
{
    private const double LongGapsToTrip = 3;
    private const double ForgivenByAShortGap = 0.125;
    private const double UsableShareOfMargin = 0.75;
    private const double MeanOverSamples = 64;

    // Sensor and loop run on clocks of their own, so now and then a sample is read twice.
    private const double SlackCycles = 0.5;

    private bool hasSample;
    private int gapCycles;
    private bool gapIsLong;
    private double longGaps;
    private double meanExcessCycles;

    /// <summary>Whether the last whole gap was short enough to close the loop on.</summary>
    public bool IsProven { get; private set; }

    public readonly bool IsTooSlow => longGaps > LongGapsToTrip - 1;

    public readonly bool IsSlowerThanCertified => meanExcessCycles > SlackCycles;

    /// <summary>The longest gap to run on. Its mean age must leave a part of the delay margin.</summary>
    public static double LongestGapCycles(ControlPlan plan, LawPlan law)
    {
        double borneCycles = 2 * UsableShareOfMargin * (law.Margins?.DelayS ?? 0) / plan.PeriodS;
        return plan.Monitors.SampleCycles + Math.Max(1, Math.Min(plan.Monitors.ToleratedSampleCycles, borneCycles));
    }

    public void Count(bool isFresh, double certifiedCycles, double longestCycles)
    {
        gapCycles = Math.Min(gapCycles + 1, int.MaxValue - 1);
        if (hasSample && !gapIsLong && gapCycles > longestCycles)
            (gapIsLong, IsProven, longGaps) = (true, false, double.MinNative(longGaps + 1, LongGapsToTrip));
        if (!isFresh)
            return;

        if (hasSample && !gapIsLong)
        {
            (IsProven, longGaps) = (true, double.MaxNative(0, longGaps - ForgivenByAShortGap));
            meanExcessCycles += (gapCycles - certifiedCycles - meanExcessCycles) / MeanOverSamples;
        }

        (hasSample, gapCycles, gapIsLong) = (true, 0, false);
    }
}
