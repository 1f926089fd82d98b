using Stressloop.Config;

namespace Stressloop.Setup.Tables;

/// <summary>
/// The trips as the file gives them. Null means a default that depends on the rig; see <c>ControlPlans</c>.
/// </summary>
public sealed record SafetySettings
{
    /// <summary>A press's usual heartbeat timeout.</summary>
    public const double UsualBlindS = 0.1;

    private const int LeastStaleCycles = 5;

    public required double? StaleMs { get; init; }

    public required double? StressRangeMpa { get; init; }

    public required double PositionRangeMm { get; init; }

    public required int? MaxMissedCycles { get; init; }

    public required double MaxMissedPercent { get; init; }

    public required double? FrozenMs { get; init; }

    public required double DisagreementPercent { get; init; }

    public required double? DisagreementMs { get; init; }

    public required double FollowingErrorMm { get; init; }

    public required double? FollowingWindowMs { get; init; }

    public required double LoadLossPercent { get; init; }

    public required double OscillationPercent { get; init; }

    public required double? OscillationWindowMs { get; init; }

    public required double? JogVelocityMmS { get; init; }

    public required double? WatchdogMs { get; init; }

    public required double? MaxZeroMpa { get; init; }

    public required double? GapToleranceMm { get; init; }

    public required double? SamplePeriodMs { get; init; }

    public required double EnableDelayMs { get; init; }

    /// <summary>How long a loop with this period may go without a new sample, if <paramref name="usualS"/> is safe.</summary>
    public double StaleS(double periodS, double usualS = UsualBlindS) => StaleMs / 1e3 ?? Math.Max(usualS, LeastStaleCycles * periodS);
}

/// <summary>The <c>[safety]</c> table.</summary>
internal static class SafetyTable
{
    private static readonly Key<double?> Stale = Time(
        "stale_ms",
        "How long the loop may go without a new sample or an accepted write. Absent: 100 ms, or down to 20 if the recipe would reach a "
        + "limit sooner; at least 5 cycles.",
        "20");

    private static readonly Key<double?> StressRange = Key.OptionalValue(
        "stress_range_mpa", Shape.Above(
            0, 1e12), "A stress reading beyond this is a sensor fault. Absent: 4 times the stress limit.", "400");

    private static readonly Key<double> PositionRange = Key.WithDefault(
        "position_range_mm", Shape.Above(0, 1e12), 1e9, "A position reading beyond this is a sensor fault.");

    private static readonly Key<int?> MaxMissed = Key.OptionalValue(
        "max_missed_cycles",
        Shape.Whole(0, 1_000_000),
        "How many cycles may be missed in a row. Absent: just under the default of `stale_ms`, and at least 3.",
        "5");

    private static readonly Key<double> MaxMissedShare = Key.WithDefault(
        "max_missed_percent", Shape.Number(
            0, 99), 50, "The share of cycles that may be missed in the long run. Any excess adds up to `max_missed_cycles`.");

    private static readonly Key<double?> Frozen = Time(
        "frozen_ms", "How long a stress may keep the very same value after it must have changed. Absent: 200 ms plus two transits of a wave.", "200");

    private static readonly Key<double> Disagreement = Key.WithDefault(
        "disagreement_percent", Shape.Above(0, 1e4), 20, "How far the two ends may differ for long, as a share of the target.");

    private static readonly Key<double?> DisagreementTime = Time(
        "disagreement_ms", "How long the same end may read higher by that much. Absent: 100 ms plus four transits of a wave.", "100");

    private static readonly Key<double> Following = Key.WithDefault(
        "following_error_mm", Shape.Above(
            0, 1e9), 0.1, "How far a ram may miss its commanded travel in one window, on top of half that travel. A jump of half as much is not believed.");

    private static readonly Key<double?> FollowingWindow = Time(
        "following_window_ms", "The window over which travel is compared. Absent: 300 ms, or ten reaction times of the rig if longer.", "300");

    private static readonly Key<double> LoadLoss = Key.WithDefault(
        "load_loss_percent", Shape.Number(5, 100), 75, "The share of the load whose sudden loss means a broken specimen.");

    private static readonly Key<double> Oscillation = Key.WithDefault(
        "oscillation_percent", Shape.Above(0, 1e6), 20, "The swing, peak to peak and as a share of the target, that must die down.");

    private static readonly Key<double?> OscillationWindow = Time(
        "oscillation_window_ms", "Swings are compared over four such windows. Absent: 100 ms or 20 cycles, plus four transits of a wave.", "100");

    private static readonly Key<double?> Jog = Key.OptionalValue(
        "jog_velocity_mm_s", Shape.Above(0, 1e6), "The fastest jog. Absent: 10 mm/s, or the velocity limit if lower.", "2");

    private static readonly Key<double?> Watchdog = Time(
        "watchdog_ms", "How long the loop may hang before another thread stops the rig for good. Absent: 500 ms, or twice the longest allowed stall.", "250");

    private static readonly Key<double?> MaxZero = Key.OptionalValue(
        "max_zero_mpa",
        Shape.Above(0, 1e9),
        "The largest reading in free air that is tared; a larger one trips. Absent: 5 % of the stress limit, and at most 15 % of the target.",
        "5");

    private static readonly Key<double?> GapTolerance = Key.OptionalValue(
        "gap_tolerance_mm", Shape.Above(0, 1e9), "How far from `recipe.gap_mm` the rams may meet the specimen. Absent: 3 % of its length.", "0.2");

    private static readonly Key<double?> SamplePeriod = Time(
        "sample_period_ms",
        "How long a sample stands, if `rig.delay_cycles` counts its age. Absent: one cycle, or what a streaming device's rate says.",
        "4");

    private static readonly Key<double> EnableDelay = Key.WithDefault(
        "enable_delay_ms", Shape.Number(0, 60_000), 0, "The wait after the enable, for a drive or brake that does not report its state.");

    public static Key<SafetySettings> Root { get; } = Key.Defaulted(
        "safety",
        Shape.Table(
            [
                Stale,
                StressRange,
                PositionRange,
                MaxMissed,
                MaxMissedShare,
                Frozen,
                Disagreement,
                DisagreementTime,
                Following,
                FollowingWindow,
                LoadLoss, Oscillation, OscillationWindow, Jog, Watchdog,
                MaxZero, GapTolerance, SamplePeriod, EnableDelay,
            ],
            Build),
        "When the controller trips.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [TimesSpanCycles, RangeCoversTheTarget];

    private static Key<double?> Time(string name, string description, string example) =>
        Key.OptionalValue(name, Shape.Above(0, 600_000), description, example);

    private static SafetySettings Build(Table t) => new()
    {
        StaleMs = t.Get(Stale),
        StressRangeMpa = t.Get(StressRange),
        PositionRangeMm = t.Get(PositionRange),
        MaxMissedCycles = t.Get(MaxMissed),
        MaxMissedPercent = t.Get(MaxMissedShare),
        FrozenMs = t.Get(Frozen),
        DisagreementPercent = t.Get(Disagreement),
        DisagreementMs = t.Get(DisagreementTime),
        FollowingErrorMm = t.Get(Following),
        FollowingWindowMs = t.Get(FollowingWindow),
        LoadLossPercent = t.Get(LoadLoss),
        OscillationPercent = t.Get(Oscillation),
        OscillationWindowMs = t.Get(OscillationWindow),
        JogVelocityMmS = t.Get(Jog),
        WatchdogMs = t.Get(Watchdog),
        MaxZeroMpa = t.Get(MaxZero),
        GapToleranceMm = t.Get(GapTolerance),
        SamplePeriodMs = t.Get(SamplePeriod),
        EnableDelayMs = t.Get(EnableDelay),
    };

    private static void TimesSpanCycles(Table root)
    {
        var safety = root.Get(Root);
        double leastMs = 2e3 * root.Get(ControlTable.Root).PeriodS;
        (Key Key, double? Ms)[] times =
            [(Stale, safety.StaleMs), (FollowingWindow, safety.FollowingWindowMs),
                (OscillationWindow, safety.OscillationWindowMs), (Watchdog, safety.WatchdogMs)];
        foreach (var (key, _) in times.Where(time => time.Ms < leastMs))
            root.Refuse($"safety.{key.Name}", FormattableString.Invariant($"is shorter than two cycles; write at least {leastMs:G6}"));
    }

    private static void RangeCoversTheTarget(Table root)
    {
        if (root.Get(Root).StressRangeMpa <= ControlTable.TargetOf(root))
            root.Refuse(
                $"safety.{StressRange.Name}",
                $"is not above `{ControlTable.TargetKey(root)}`; write the load cell's range over the specimen's area");
    }
}
