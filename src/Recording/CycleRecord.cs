using System.Runtime.InteropServices;
using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Hal;

namespace Stressloop.Recording;

/// <summary>
/// One cycle: all that went in, all that came out, and how long it took. This layout is the file's, so it changes only with the version.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1, Size = Bytes)]
public readonly record struct CycleRecord
{
    public const int Bytes = 304;

    public CycleRecord(long index, int revision, in CycleInput input, in RigCommand command, ControlCycle cycle)
    {
        (Index, Revision, TimeNs, MissedCycles) = (index, revision, input.TimeNs, input.MissedCycles);
        (ReadStatus, WriteStatus) = (input.ReadStatus, input.WriteStatus);
        var reading = input.Reading;
        (RawStressMpa, RawPositionMm, StopCircuitClosed, DrivesReady, SampleCounter) = reading;
        (AwaitsEnable, SawStopCircuitOpen, SawDriveFault) = (reading.AwaitsEnable, reading.SawStopCircuitOpen, reading.SawDriveFault);
        (SetAside, CountRestarted) = (cycle.SetAside, reading.CountRestarted);
        StressMpa = (SetAside & SetAside.Stress) != 0 ? cycle.Reading.StressMpa : reading.StressMpa - cycle.ZeroMpa;
        PositionMm = (SetAside & SetAside.Position) != 0 ? cycle.Reading.PositionMm : reading.PositionMm - cycle.OriginMm;
        (Buttons, JogMmS, ReferenceMm) = (input.Operator.Buttons, input.Operator.JogMmS, input.Operator.ReferenceMm);
        (Warnings, Waits, IsSteady) = (cycle.Warnings, cycle.Waits, cycle.IsSteady);
        (VelocityMmS, Enable, Heartbeat, ResetFaults) = command;
        (AgeNs, Accessories) = (reading.AgeNs, reading.Accessories.WithOutputsOf(command.Accessories));
        (State, Fault, Obstacle, Step) = (cycle.State, cycle.Fault, cycle.Obstacle, (ushort)cycle.StepIndex);
        (TargetMpa, MeasurePerReading, Strain, GainMmSPerMpa) =
            (cycle.TargetMpa, cycle.MeasurePerReading, cycle.Strain, cycle.GainMmSPerMpa);
    }

    /// <summary>Counts the cycles that ran. A gap means that records were dropped.</summary>
    public long Index { get; init; }

    /// <summary>Since the loop was armed.</summary>
    public long TimeNs { get; init; }

    /// <summary>Tared; the prediction, if the sample was set aside.</summary>
    public Ends StressMpa { get; init; }

    /// <summary>From the reference; likewise.</summary>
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

    /// <inheritdoc cref="ControlCycle.IsSteady"/>
    public bool IsSteady { get; init; }

    /// <inheritdoc cref="RigReading.AgeNs"/>
    public long AgeNs { get; init; }

    /// <summary>Those that were read, and those that were commanded.</summary>
    public AccessoryValues Accessories { get; init; }

    /// <summary>The samples that the controller did not believe. Accessories are kept as they were read.</summary>
    public SetAside SetAside { get; init; }

    /// <inheritdoc cref="RigReading.CountRestarted"/>
    public bool CountRestarted { get; init; }

    public double? ExtensionMm { get => Accessories[Accessory.Extension]; init => Accessories = Accessories.With(Accessory.Extension, value); }

    public double? TemperatureC { get => Accessories[Accessory.Temperature]; init => Accessories = Accessories.With(Accessory.Temperature, value); }

    public double TimeS => TimeNs * 1e-9;

    public CycleInput Input => new(
        TimeNs,
        ReadStatus,
        new RigReading(RawStressMpa, RawPositionMm, StopCircuitClosed, DrivesReady, SampleCounter)
        {
            AwaitsEnable = AwaitsEnable,
            SawStopCircuitOpen = SawStopCircuitOpen,
            SawDriveFault = SawDriveFault,
            CountRestarted = CountRestarted,
            AgeNs = AgeNs,
            Accessories = Accessories.WithOutputsOf(default),
        },
        new OperatorInput(Buttons, JogMmS) { ReferenceMm = ReferenceMm },
        WriteStatus,
        MissedCycles);

    public RigCommand Command => new(VelocityMmS, Enable, Heartbeat, ResetFaults) { Accessories = default(AccessoryValues).WithOutputsOf(Accessories) };

    /// <summary>Whether the cycles between this and the next that was saved were left out on purpose.</summary>
    public bool StandsForAllUpTo(in CycleRecord next) => Index % CycleLog.CheckpointInterval == 0 && next.Index == Index + CycleLog.CheckpointInterval;
}
