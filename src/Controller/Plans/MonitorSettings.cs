namespace Stressloop.Controller.Plans;

/// <summary>The thresholds of all monitors, in absolute units. Travels are sums over the driven rams, unless they speak of one.</summary>
public sealed record MonitorSettings
{
    /// <summary>How long the controller may go without a new sample, or without a write that was taken.</summary>
    public required double StaleS { get; init; }

    /// <summary>A stress beyond this, either way, cannot be real.</summary>
    public required double StressRangeMpa { get; init; }

    /// <summary>A position beyond this, either way, cannot be real.</summary>
    public required double PositionRangeMm { get; init; }

    /// <summary>How many missed cycles may be outstanding.</summary>
    public required int MaxMissedCycles { get; init; }

    /// <summary>How many of them each cycle that does run makes up for.</summary>
    public required double MissedForgivenPerCycle { get; init; }

    /// <summary>How long a stress may keep the very same value when it should be changing.</summary>
    public required double FrozenS { get; init; }

    /// <summary>A change at the other end that must show at this one.</summary>
    public required double FrozenStressMpa { get; init; }

    /// <summary>The ram travel that gives that change in an elastic specimen.</summary>
    public required double FrozenTravelMm { get; init; }

    public required double DisagreementMpa { get; init; }

    /// <summary>How long the same end may read higher by that much; longer than waves account for.</summary>
    public required double DisagreementS { get; init; }

    /// <summary>The error in travel that is always allowed in one window.</summary>
    public required double FollowingErrorMm { get; init; }

    public required double FollowingWindowS { get; init; }

    /// <summary>How far a position may be from where the commands can have taken the ram since the last sample.</summary>
    public double JumpMm { get; init; } = double.PositiveInfinity;

    /// <summary>How far a change of the load can move a ram on its drive.</summary>
    public double DriveMmPerMpa { get; init; }

    /// <summary>The velocity that a position may show and a ram not have, where it is estimated from the commands.</summary>
    public double UnseenCreepMmS { get; init; }

    /// <summary>How long the rams go on if the controller falls silent. Free travel is slowed for it. Null leaves its speeds as they are.</summary>
    public double? BlindS { get; init; }

    /// <summary>The velocity that a sound drive may lose or gain at rest, through its leak and what is left of its null and dead band.</summary>
    public double CreepMmS { get; init; }

    /// <summary>The load is lost when less than this share of it is left.</summary>
    public required double LoadLeftShare { get; init; }

    /// <summary>How quickly it must go: the time constant with which the past load is forgotten.</summary>
    public required double LoadMemoryS { get; init; }

    /// <summary>A load below this is too small to lose.</summary>
    public required double LeastLoadMpa { get; init; }

    /// <summary>The swing, peak to peak, that an oscillation may not keep up.</summary>
    public required double OscillationMpa { get; init; }

    public required double OscillationWindowS { get; init; }

    /// <summary>How long drives that do not report their state need from the enable until they follow.</summary>
    public double EnableDelayS { get; init; }

    /// <summary>A reading in free air up to this, either way, is tared. A larger one is no drift.</summary>
    public required double MaxZeroMpa { get; init; }

    /// <summary>A ram that travels this far without a change of force is clear of the specimen.</summary>
    public required double ClearMm { get; init; }

    /// <summary>How far from where it is expected a specimen may be met.</summary>
    public required double GapToleranceMm { get; init; }

    /// <summary>The most cycles from one sample to the next that the certified delay covers.</summary>
    public double SampleCycles { get; init; } = 1;

    /// <summary>How many more may pass with only a warning, if the delay margin bears them.</summary>
    public double ToleratedSampleCycles { get; init; } = 2;

    /// <summary>The share by which a ram in free air may be faster or slower than it is told.</summary>
    public required double GainTolerance { get; init; }

    /// <summary>The least compliance of machine and specimen together. 0 leaves the stiffness unchecked, as for a bar in which waves matter.</summary>
    public double LeastMmPerMpa { get; init; }

    /// <summary>Their compliance once the joints have seated. Null for a specimen that may flow.</summary>
    public double? MostMmPerMpa { get; init; }

    /// <summary>The seating and backlash that may still be taken up above <see cref="StiffnessFromMpa"/>.</summary>
    public double UnseatedMm { get; init; }

    /// <summary>The share by which they may be stiffer than <see cref="LeastMmPerMpa"/> says.</summary>
    public double StiffnessTolerance { get; init; }

    /// <summary>The reading from which the stiffness is measured.</summary>
    public double StiffnessFromMpa { get; init; }

    /// <summary>The steepest rise of stress with travel that the gate believes. A steeper one is not the rams' doing.</summary>
    public required double SteepestMpaPerMm { get; init; }

    /// <summary>The reading below which a load has been taken off.</summary>
    public double UnloadedMpa() => LeastLoadMpa / 4;
}
