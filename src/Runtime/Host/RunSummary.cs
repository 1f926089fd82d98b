using Stressloop.Controller;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Timing;

namespace Stressloop.Runtime.Host;

/// <summary>How a run went. Pairs are left, right.</summary>
public sealed record RunSummary
{
    /// <summary>At the end. A healthy run has stopped, and is ready again.</summary>
    public required ControlState State { get; init; }

    public required Fault? Fault { get; init; }

    /// <summary>Trips that were reset count too.</summary>
    public required int Trips { get; init; }

    /// <summary>The assumptions of the certificate that a stroke broke without a trip.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The tare that is subtracted from the readings.</summary>
    public required IReadOnlyList<double> ZeroMpa { get; init; }

    /// <summary>Whether the law ever ran.</summary>
    public required bool Started { get; init; }

    /// <summary>Whether the recipe ran to its end.</summary>
    public required bool Finished { get; init; }

    /// <summary>Whether every drive took the last command, which is zero and disable.</summary>
    public required bool Stopped { get; init; }

    public required bool Certified { get; init; }

    public required double Seconds { get; init; }

    public required long Cycles { get; init; }

    public required long Overruns { get; init; }

    /// <summary>The last readings under control, or simply the last if the law never ran.</summary>
    public required IReadOnlyList<double> StressMpa { get; init; }

    public required IReadOnlyList<double> PositionMm { get; init; }

    public required double TargetMpa { get; init; }

    /// <summary>The largest stress error in the last half second or more under control.</summary>
    public required double RecentPeakErrorMpa { get; init; }

    public required IReadOnlyList<StepError> StepErrors { get; init; }

    public required double Strain { get; init; }

    public required IReadOnlyList<double> GainMmSPerMpa { get; init; }

    /// <summary>How late each wake-up was.</summary>
    public required Percentiles LatencyUs { get; init; }

    /// <summary>Trips, law and gate.</summary>
    public required Percentiles ComputeUs { get; init; }

    /// <summary>From waking until the command was written.</summary>
    public required Percentiles CycleUs { get; init; }

    /// <summary>In the loop, once armed.</summary>
    public required long AllocatedBytes { get; init; }

    /// <summary>In the loop, once armed.</summary>
    public required long CompiledMethods { get; init; }

    /// <summary>By all threads, towards the budget within which there is no collection.</summary>
    public required long ProcessAllocatedBytes { get; init; }

    public required int Collections { get; init; }

    public required RealTimeGrant RealTime { get; init; }

    public required int Edits { get; init; }

    public required long DroppedRecords { get; init; }

    public required IReadOnlyList<string> Recording { get; init; }

    public required string? TripRecording { get; init; }

    /// <summary>The folder of each stroke's result.</summary>
    public IReadOnlyList<string> Results { get; init; } = [];

    /// <summary>Whether a stroke has been left without its result.</summary>
    public bool ResultFailed { get; init; }
}
