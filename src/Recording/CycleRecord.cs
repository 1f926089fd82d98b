using System.Runtime.InteropServices;
using Stressloop.Controller;
using Stressloop.Hal;

namespace Stressloop.Recording;

/// <summary>
/// One cycle: all that went in, all that came out, and how long it took. This layout is the file's, so it changes only with the version.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1, Size = Bytes)]
public readonly record struct CycleRecord
{
    public const int Bytes = 168;

    public CycleRecord(long index, int revision, in CycleInput input, in RigCommand command, ControlCycle cycle)
    {
        (Index, Revision, TimeNs, MissedCycles) = (index, revision, input.TimeNs, input.MissedCycles);
        (ReadStatus, WriteStatus) = (input.ReadStatus, input.WriteStatus);
        (StressMpa, PositionMm, StopCircuitClosed, DrivesReady, SampleCounter) = input.Reading;
        (Buttons, JogMmS) = input.Operator;
        (VelocityMmS, Enable, Heartbeat, ResetFaults) = command;
        (State, Fault, Obstacle, Step) = (cycle.State, cycle.Fault, cycle.Obstacle, (ushort)cycle.StepIndex);
        (TargetMpa, MeasurePerReading, Strain, GainMmSPerMpa) =
            (cycle.TargetMpa, cycle.MeasurePerReading, cycle.Strain, cycle.GainMmSPerMpa);
    }

    /// <summary>Counts the cycles that ran. A gap means that records were dropped.</summary>
    public long Index { get; init; }

    /// <summary>Since the loop was armed.</summary>
    public long TimeNs { get; init; }

    public Ends StressMpa { get; init; }

    public Ends PositionMm { get; init; }

    public Ends JogMmS { get; init; }

    public Ends VelocityMmS { get; init; }

    public Ends GainMmSPerMpa { get; init; }

    public double TargetMpa { get; init; }

    public double MeasurePerReading { get; init; }

    public double Strain { get; init; }

    /// <summary>How long after its deadline the cycle woke.</summary>
    public long LateNs { get; init; }

    /// <summary>From waking until the command was written.</summary>
    public long BusyNs { get; init; }

    /// <summary>Trips, law and gate.</summary>
    public long ComputeNs { get; init; }

    public int MissedCycles { get; init; }

    public int Revision { get; init; }

    public ushort SampleCounter { get; init; }

    public ushort Heartbeat { get; init; }

    public ushort Step { get; init; }

    public RigStatus ReadStatus { get; init; }

    public RigStatus WriteStatus { get; init; }

    public Buttons Buttons { get; init; }

    public ControlState State { get; init; }

    public Fault Fault { get; init; }

    public Fault Obstacle { get; init; }

    public bool StopCircuitClosed { get; init; }

    public bool DrivesReady { get; init; }

    public bool Enable { get; init; }

    public bool ResetFaults { get; init; }

    public double TimeS => TimeNs * 1e-9;

    public CycleInput Input => new(
        TimeNs,
        ReadStatus,
        new RigReading(StressMpa, PositionMm, StopCircuitClosed, DrivesReady, SampleCounter),
        new OperatorInput(Buttons, JogMmS),
        WriteStatus,
        MissedCycles);

    public RigCommand Command => new(VelocityMmS, Enable, Heartbeat, ResetFaults);
}
