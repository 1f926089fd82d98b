using System.Runtime.InteropServices;
using Stressloop.Controller;
using Stressloop.Controller.Guards;
using Stressloop.Hal;

namespace Stressloop.Recording;

/// <summary>
/// One cycle: all that went in, all that came out, and how long it took. This layout is the file's, so it changes only with the version,
/// and only by fields added at the end.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1, Size = Bytes)]
public readonly record struct CycleRecord
{
    public const int Bytes = 272;

    /// <summary>Version 1 ends after <see cref="ResetFaults"/>.</summary>
    private const int Version1Bytes = 168;

    public CycleRecord(long index, int revision, in CycleInput input, in RigCommand command, ControlCycle cycle)
    {
        (Index, Revision, TimeNs, MissedCycles) = (index, revision, input.TimeNs, input.MissedCycles);
        (ReadStatus, WriteStatus) = (input.ReadStatus, input.WriteStatus);
        var reading = input.Reading;
        (RawStressMpa, RawPositionMm, StopCircuitClosed, DrivesReady, SampleCounter) = reading;
        (AwaitsEnable, SawStopCircuitOpen, SawDriveFault) = (reading.AwaitsEnable, reading.SawStopCircuitOpen, reading.SawDriveFault);
        (StressMpa, PositionMm) = (reading.StressMpa - cycle.ZeroMpa, reading.PositionMm - cycle.OriginMm);
        (Buttons, JogMmS, ReferenceMm) = (input.Operator.Buttons, input.Operator.JogMmS, input.Operator.ReferenceMm);
        (Warnings, Waits, IsSteady) = (cycle.Warnings, cycle.Waits, cycle.IsSteady);
        (VelocityMmS, Enable, Heartbeat, ResetFaults) = command;
        (ExtensionMm, FurnaceC) = (reading.ExtensionMm, command.FurnaceC);
        (TemperatureC, Temperature2C, Temperature3C) = (reading.TemperatureC, reading.Temperature2C, reading.Temperature3C);
        (State, Fault, Obstacle, Step) = (cycle.State, cycle.Fault, cycle.Obstacle, (ushort)cycle.StepIndex);
        (TargetMpa, MeasurePerReading, Strain, GainMmSPerMpa) =
            (cycle.TargetMpa, cycle.MeasurePerReading, cycle.Strain, cycle.GainMmSPerMpa);
    }

    /// <summary>Counts the cycles that ran. A gap means that records were dropped.</summary>
    public long Index { get; init; }

    /// <summary>Since the loop was armed.</summary>
    public long TimeNs { get; init; }

    /// <summary>Tared.</summary>
    public Ends StressMpa { get; init; }

    /// <summary>From the reference.</summary>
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

    /// <summary>As the rig gave it.</summary>
    public Ends RawStressMpa { get; init; }

    /// <summary>As the rig gave it.</summary>
    public Ends RawPositionMm { get; init; }

    public Ends ReferenceMm { get; init; }

    /// <summary>Since the last start or jog. They are complete in the first cycle after a stroke.</summary>
    public Warnings Warnings { get; init; }

    public bool AwaitsEnable { get; init; }

    public bool SawStopCircuitOpen { get; init; }

    public bool SawDriveFault { get; init; }

    /// <summary>Whether a start or a jog was still waiting for the rig.</summary>
    public bool Waits { get; init; }

    // All five are null in a record of version 1.
    private Saved Extension { get; init; }

    private Saved Temperature { get; init; }

    private Saved Temperature2 { get; init; }

    private Saved Temperature3 { get; init; }

    private Saved Furnace { get; init; }

    /// <inheritdoc cref="ControlCycle.IsSteady"/>
    public bool IsSteady { get; init; }

    /// <inheritdoc cref="RigReading.ExtensionMm"/>
    public double? ExtensionMm { get => Extension.Value; init => Extension = new(value); }

    /// <inheritdoc cref="RigReading.TemperatureC"/>
    public double? TemperatureC { get => Temperature.Value; init => Temperature = new(value); }

    public double? Temperature2C { get => Temperature2.Value; init => Temperature2 = new(value); }

    public double? Temperature3C { get => Temperature3.Value; init => Temperature3 = new(value); }

    /// <summary>Null while the heating is off.</summary>
    public double? FurnaceC { get => Furnace.Value; init => Furnace = new(value); }

    public double TimeS => TimeNs * 1e-9;

    public CycleInput Input => new(
        TimeNs,
        ReadStatus,
        new RigReading(RawStressMpa, RawPositionMm, StopCircuitClosed, DrivesReady, SampleCounter)
        {
            AwaitsEnable = AwaitsEnable,
            SawStopCircuitOpen = SawStopCircuitOpen,
            SawDriveFault = SawDriveFault,
            ExtensionMm = ExtensionMm,
            TemperatureC = TemperatureC,
            Temperature2C = Temperature2C,
            Temperature3C = Temperature3C,
        },
        new OperatorInput(Buttons, JogMmS) { ReferenceMm = ReferenceMm },
        WriteStatus,
        MissedCycles);

    public RigCommand Command => new(VelocityMmS, Enable, Heartbeat, ResetFaults) { FurnaceC = FurnaceC };

    /// <summary>Whether the cycles between this and the next that was saved were left out on purpose.</summary>
    public bool StandsForAllUpTo(in CycleRecord next) => Index % CycleLog.CheckpointInterval == 0 && next.Index == Index + CycleLog.CheckpointInterval;

    internal static int BytesIn(int version) => version == 1 ? Version1Bytes : Bytes;

    /// <summary>Reads a record of any version, which its length tells.</summary>
    internal static CycleRecord Read(ReadOnlySpan<byte> saved)
    {
        Span<byte> whole = stackalloc byte[Bytes];
        saved.CopyTo(whole);
        var record = MemoryMarshal.Read<CycleRecord>(whole);
        return saved.Length == Version1Bytes ? record with { RawStressMpa = record.StressMpa, RawPositionMm = record.PositionMm } : record;
    }

    /// <summary>A number that may be absent: one byte that says whether it is there, and then the number.</summary>
    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private readonly record struct Saved
    {
        private readonly bool isThere;
        private readonly double number;

        public Saved(double? value) => (isThere, number) = (value.HasValue, value.GetValueOrDefault());

        public double? Value => isThere ? number : null;
    }
}
