using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Hal;
using Stressloop.Recording;
using Stressloop.Runtime.Timing;

namespace Stressloop.Runtime.Loop;

/// <summary>How a stroke ended.</summary>
public enum Ending
{
    None,
    Finished,
    Stopped,
    Tripped,
}

/// <summary>What a loop has done so far. The loop writes and any thread reads; each figure stands alone, so none needs a lock.</summary>
public sealed class LoopFigures(int recipeSteps)
{
    private readonly Ring<RigReading> trusted = new(4);
    private readonly Ring<RetainedState> retained = new(4);
    private ControlState state;
    private Buttons buttons;
    private int? revision;
    private bool wasInDoubt;

    public DurationHistogram Latency { get; } = new();

    /// <summary>Trips, law and gate.</summary>
    public DurationHistogram Compute { get; } = new();

    /// <summary>From waking until the command was written.</summary>
    public DurationHistogram Busy { get; } = new();

    public Tracking Tracking { get; internal set; } = new(recipeSteps);

    public long Overruns { get; private set; }

    public int Trips { get; private set; }

    /// <summary>By the loop's thread, since it was armed.</summary>
    public long AllocatedBytes { get; internal set; }

    /// <summary>Methods that the loop's thread had to compile since then, which the warm-up should have.</summary>
    public long CompiledMethods { get; internal set; }

    /// <summary>When the law last started.</summary>
    public long StartedNs { get; private set; }

    /// <summary>Of the present specimen's last stroke; none while one runs.</summary>
    public Ending LastStroke { get; internal set; }

    /// <summary>The last cycle under the law. Read it once the loop has ended.</summary>
    public CycleRecord? LastUnderControl { get; private set; }

    /// <summary>The newest reading that could be trusted.</summary>
    public RigReading Reading => trusted.Latest();

    /// <summary>A <see cref="Reading"/> that is taken afterwards is at least as new.</summary>
    public RetainedState Retained => retained.Latest();

    /// <summary>Of all strokes so far.</summary>
    public Warnings Warnings { get; private set; }

    internal void Add(in CycleRecord cycle, ControlCycle control)
    {
        var reading = control.Reading;
        Latency.Record(cycle.LateNs);
        Compute.Record(cycle.ComputeNs);
        Busy.Record(cycle.BusyNs);
        Overruns += cycle.MissedCycles;
        trusted.Write(reading);

        // Only the law, a new specimen, a position in doubt, or a button that is down or has just come up changes it.
        bool isTouched = (cycle.Buttons | buttons) != Buttons.None || cycle.Revision != revision;
        if (cycle.State == ControlState.Running || cycle.State != state || isTouched || wasInDoubt || cycle.CountRestarted)
            retained.Write(control.Retained);
        Warnings |= cycle.Warnings;
        if (cycle is { State: ControlState.Running, Waits: false })
        {
            LastUnderControl = cycle with { StressMpa = reading.StressMpa, PositionMm = reading.PositionMm };
            Tracking.Add(cycle, reading.StressMpa);
        }

        if (cycle.State != state && cycle.State == ControlState.Running)
            (StartedNs, LastStroke) = (cycle.TimeNs, Ending.None);
        if (cycle.State != state && state == ControlState.Running)
            LastStroke = cycle.State == ControlState.Tripped ? Ending.Tripped : (cycle.Buttons & Buttons.Stop) != 0 ? Ending.Stopped : Ending.Finished;
        if (cycle.State != state && cycle.State == ControlState.Tripped)
            Trips++;
        (state, revision, buttons, wasInDoubt) = (cycle.State, cycle.Revision, cycle.Buttons, cycle.SetAside != SetAside.None);
    }
}
