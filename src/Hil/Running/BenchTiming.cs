namespace Stressloop.Hil.Running;

/// <summary>How well the bench itself kept real time.</summary>
/// <param name="MissedCycles">The cycles that the press lost.</param>
/// <param name="LongestMissMs">The most time that it lost at once.</param>
/// <param name="SlowestCommandS">The longest that an operator's command took, most of which is the start of its process.</param>
public sealed record BenchTiming(long MissedCycles, double LongestMissMs, double SlowestCommandS = 0)
{
    // Any controller on an ordinary kernel must put up with this much anyway.
    private const double ToleratedMissMs = 5;

    // What scenarios are told to leave for a command.
    private const double ToleratedCommandS = 1;

    public bool MissedRealTime => LongestMissMs > ToleratedMissMs || SlowestCommandS > ToleratedCommandS;

    public override string ToString()
    {
        string press = MissedCycles == 0
            ? "the press kept real time"
            : FormattableString.Invariant($"the press itself missed {MissedCycles} cycles, at most {LongestMissMs:0.#} ms at once");
        return SlowestCommandS > ToleratedCommandS ? FormattableString.Invariant($"{press}; a `ctl` took {SlowestCommandS:0.#} s") : press;
    }
}
