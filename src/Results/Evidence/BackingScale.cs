namespace Stressloop.Results.Evidence;

/// <summary>
/// Under a hit's load, a position that slips looks like a valve that loses flow. But the rams back away in free air both before the first hit and after
/// the last, and only a slip is still there the second time.
/// </summary>
internal static class BackingScale
{
    // A drive's gain differs by this share from one speed to another.
    private const double UnevenGain = 0.012;

    // A valve's null is off by at most this much more on the way back than on the approach.
    private const double CreepMargin = 1.5, LeastCreepMmS = 0.04;

    // The rams have stopped ringing after this many reaction times, and a shorter way than this says too little.
    private const double SettlingReactions = 12, LeastMm = 0.3;

    /// <param name="readings">The stroke.</param>
    /// <param name="commandedMm">By row, the travel of a sound drive.</param>
    /// <returns>The share by which the position's scale has changed over the hits; 0 where a sound drive may seem to change that much.</returns>
    public static double Change(Readings readings, double[] commandedMm)
    {
        if (readings.Hits is not [var first, ..])
            return 0;
        var steps = readings.Runs(at => readings.IsRunning[at] ? readings.StepIndex[at] : -1).Where(rows => readings.IsRunning[rows.From]).ToList();
        int settling = (int)(SettlingReactions * readings.Plan.ReactionS / readings.Plan.PeriodS);
        Rows Settled(Rows rows) => rows with { From = Math.Min(rows.Last, rows.From + settling) };
        double Backed(Rows rows) => rows.Count == 0 ? 0 : commandedMm[rows.From] - commandedMm[rows.Last];
        double Speed(Rows rows) => Math.Abs(Backed(rows)) / (readings.Seconds[rows.Last] - readings.Seconds[rows.From]);
        Trend Gain(Rows rows) => Trend.Of(rows.Each, at => commandedMm[at], at => readings.Mm[at]);

        var before = steps.FindLast(rows => rows.From < first.Whole.From);
        var after = steps.Where(rows => rows.From >= readings.Hits[^1].Whole.To).Select(Settled).DefaultIfEmpty().MaxBy(Backed);
        if (Math.Min(Backed(before), Backed(after)) < LeastMm)
            return 0;

        // The way to the run-up has no steady part, but it begins and ends at rest.
        var (was, now) = ((readings.Mm[before.From] - readings.Mm[before.Last]) / Backed(before), Gain(after));
        var approach = Settled(steps[0]);
        double creepMmS = readings.Plan.Monitors.CreepMmS;
        if (readings.IsFree(approach.From) && -Backed(approach) >= LeastMm && Gain(approach).Slope is var forward)
            creepMmS = Math.Min(creepMmS, LeastCreepMmS + (CreepMargin * Speed(approach) * Math.Min(Math.Abs(forward - 1), Math.Abs(forward - was))));

        // Either the drive's gain is as it was before the hits, or as it was commissioned.
        double change = Math.Min(Math.Abs((now.Slope / was) - 1), Math.Abs(now.Slope - 1));
        return change > UnevenGain + now.SlopeBound + (creepMmS / Math.Min(Speed(before), Speed(after))) ? change : 0;
    }
}
