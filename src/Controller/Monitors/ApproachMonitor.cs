namespace Stressloop.Controller.Monitors;

/// <summary>
/// Measures the drives in an approach, where nothing resists them. At a steady command, travel = gain · (commanded travel − lag · speed):
/// the later part of the way gives the gain, and the whole way then gives the lag.
/// </summary>
internal struct ApproachMonitor(double startMmS)
{
    private const double SettlingReactions = 6;

    // Encoder steps, and the play of a screw that had been going the other way.
    private const double SlackMm = 0.02;
    private const double Jitters = 4;
    private const double LeastSlacks = 10;

    private double speedMmS, steadyS, jitterMm;
    private Mark now, older, newer;

    /// <summary>Real over commanded velocity; NaN until the rams have gone far enough to tell.</summary>
    public readonly double Gain => older.SteadyS > 0 && now.CommandedMm - older.CommandedMm > LeastSlacks * DoubtMm
        ? (now.MovedMm - older.MovedMm) / (now.CommandedMm - older.CommandedMm)
        : double.NaN;

    /// <summary>The least time by which the rams trail their command; NaN as long as the gain is.</summary>
    public readonly double LagS => (now.CommandedMm - (now.MovedMm / Gain) - DoubtMm) / double.MaxNative(speedMmS, speedMmS - startMmS);

    private readonly double DoubtMm => SlackMm + (Jitters * jitterMm);

    public void Observe(in Stride stride, double commandMmS, double reactionS)
    {
        if (commandMmS != speedMmS)
            (speedMmS, steadyS, older, newer) = (commandMmS, 0, default, default);
        steadyS += stride.Seconds;
        jitterMm = stride.JitterMm;
        now = new Mark(steadyS, now.CommandedMm + stride.CommandedMm, now.MovedMm + stride.MovedMm);

        // The older mark stays between a quarter and a half of the steady time, so that even a long lag has died down there.
        if (steadyS >= double.MaxNative(SettlingReactions * reactionS, 2 * newer.SteadyS))
            (older, newer) = (newer, now);
    }

    private readonly record struct Mark(double SteadyS, double CommandedMm, double MovedMm);
}
