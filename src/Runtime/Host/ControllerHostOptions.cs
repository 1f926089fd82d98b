using Stressloop.Recording;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Strokes;
using Stressloop.Runtime.Timing;

namespace Stressloop.Runtime.Host;

/// <summary>All that a <see cref="ControllerHost"/> needs beside its rig.</summary>
public sealed record ControllerHostOptions
{
    public required Revision Revision { get; init; }

    public required string StateFolder { get; init; }

    public required string SocketPath { get; init; }

    /// <summary>Sets this run's files apart from those of any other.</summary>
    public string RunName { get; init; } = NewRunName();

    public RunOptions Run { get; init; } = new();

    public LoopOptions Loop { get; init; } = new();

    public RealTimeRequest RealTime { get; init; } = new(0, null);

    public int SpinUs { get; init; }

    /// <summary>How long the loop may hang.</summary>
    public double WatchdogS { get; init; } = 0.5;

    /// <summary>Null to keep only the seconds before a trip.</summary>
    public IRecordingTarget? Recording { get; init; }

    public double KeepBeforeTripS { get; init; } = 5;

    /// <summary>Null for a rig that does not outlast the process.</summary>
    public RetainedStateFile? Retained { get; init; }

    /// <summary>Null if strokes get no results.</summary>
    public ResultOptions? Results { get; init; }

    /// <summary>Told of each new specimen, while the drives are off. A simulated press must put it in.</summary>
    public Action<Revision>? Loading { get; init; }

    public bool LiveReload { get; init; }

    /// <summary>Where the live status goes; null for nowhere.</summary>
    public Stream? Terminal { get; init; }

    public static string NewRunName() => FormattableString.Invariant($"{DateTime.UtcNow:yyyyMMdd'T'HHmmss'Z'}-{Environment.ProcessId}");
}
