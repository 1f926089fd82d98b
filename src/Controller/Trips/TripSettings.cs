namespace Stressloop.Controller.Trips;

/// <summary>The threshold of every trip, in absolute units.</summary>
public sealed record TripSettings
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
}
