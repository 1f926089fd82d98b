using Stressloop.Setup.Tables;

namespace Stressloop.Setup.Plans;

/// <summary>How long a loop may go without news of its rig, while the rams keep their speed.</summary>
/// <param name="StaleS">Without a new sample, or without a write that was taken.</param>
/// <param name="MaxMissedCycles">Without running.</param>
/// <param name="PeriodS">The cycle time.</param>
public readonly record struct BlindTimes(double StaleS, int MaxMissedCycles, double PeriodS)
{
    // The least that an ordinary kernel and network keep to.
    private const double ShortestS = 0.02;
    private const int LeastMissedCycles = 3;

    /// <summary>Beyond the one cycle for which any command stands, which is part of the reaction time.</summary>
    public double LongestS => Math.Max(StaleS, MaxMissedCycles * PeriodS);

    /// <summary>Those that the config sets. The others are the usual ones, or shorter if the recipe would reach a limit in less.</summary>
    /// <param name="config">The rig.</param>
    /// <param name="safeS">How long the rams may go on; null if nothing says.</param>
    public static BlindTimes Of(RigConfig config, double? safeS = null)
    {
        double readAndWriteS = 2e-3 * config.Runtime.IoTimeoutMs ?? 0;
        double mostS = Math.Min(SafetySettings.UsualBlindS, Math.Max(safeS ?? double.PositiveInfinity, Math.Max(ShortestS, readAndWriteS)));
        int mostUs = 1000 * (int)Math.Round(1e3 * mostS, 3);
        var (safety, control) = (config.Safety, config.Control);

        // Missed cycles end just under that time, so that a stall is named as one and not as drives that dropped out.
        return new BlindTimes(
            safety.StaleS(control.PeriodS, mostUs / 1e6),
            safety.MaxMissedCycles ?? Math.Max(LeastMissedCycles, (mostUs - 1) / control.PeriodUs),
            control.PeriodS);
    }

    /// <summary>The time for which free travel is slowed: the usual one, unless the config sets both times itself and so keeps its speeds.</summary>
    public static double? SlowedForS(RigConfig config) => config.Safety is { StaleMs: not null, MaxMissedCycles: not null }
        ? null
        : (config.Safety with { StaleMs = null }).StaleS(config.Control.PeriodS);
}
