using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Tests.Strokes.Chance;

/// <summary>
/// Judges each command as someone at the rig's terminals would: from the inputs, the limits and the commands before. It shares no code with
/// the gate, the monitors or the state machine, and is told neither the state nor the fault. Only the tare is taken from the controller.
/// </summary>
internal sealed class LimitOracle(ControlPlan rig)
{
    private const double Rounding = 1e-9;

    /// <summary>For so many samples after a jump, a position need not be believed.</summary>
    private const int LongestBurst = 40;

    private int samplesSinceAJump;
    private RigCommand last;
    private RigReading sample;
    private Buttons wasDown;
    private Ends originMm, tareMpa;
    private long lastNs, newSampleNs;
    private bool isJog, isStopping, needsReset;

    public Limits Limits { get; set; } = rig.Limits;

    /// <returns>The rule that the command breaks; null if none.</returns>
    public string? Judge(in CycleInput input, in RigCommand command, Ends newTareMpa)
    {
        var (down, read) = (input.Operator.Buttons, input.Reading);
        var pressed = down & ~wasDown;
        bool answered = input.ReadStatus == RigStatus.Ok;
        if (answered && !last.Enable && down.HasFlag(Buttons.Reference) && (read.PositionMm - input.Operator.ReferenceMm).IsFinite())
            originMm = read.PositionMm - input.Operator.ReferenceMm;
        bool isReal = answered && Within(read.StressMpa, rig.Monitors.StressRangeMpa) && Within(read.PositionMm - originMm, rig.Monitors.PositionRangeMm);
        bool isNew = isReal && read.SampleCounter != sample.SampleCounter;
        bool hasJumped = isReal && !Within(read.PositionMm - sample.PositionMm, rig.Monitors.JumpMm);
        samplesSinceAJump = hasJumped ? 0 : samplesSinceAJump + (isNew ? 1 : 0);
        (sample, newSampleNs) = (isReal ? read : sample, isNew ? input.TimeNs : newSampleNs);

        bool isUnsafe = read.SawStopCircuitOpen || input.ReadStatus is RigStatus.LinkLost or RigStatus.SensorFault
            || input.WriteStatus == RigStatus.LinkLost || (answered && !(isReal && read.StopCircuitClosed && read.DrivesReady))
            || (input.TimeNs - newSampleNs) * 1e-9 > rig.Monitors.StaleS;
        isJog = last.Enable ? isJog : !pressed.HasFlag(Buttons.Start);
        isStopping = down.HasFlag(Buttons.Stop) || (last.Enable && (isStopping || (isJog && !down.HasFlag(Buttons.Jog))));
        needsReset = (needsReset && !pressed.HasFlag(Buttons.Reset)) || (isUnsafe && last.Enable);

        double stepMmS = Limits.AccelerationMmS2 * Math.Clamp((input.TimeNs - lastNs) * 1e-9, 0, rig.PeriodS);
        string? broken = JudgeDrives(command, pressed, isUnsafe, newTareMpa)
            ?? JudgeRam(0, command, stepMmS, isNew, newTareMpa) ?? JudgeRam(1, command, stepMmS, isNew, newTareMpa);
        (last, wasDown, lastNs, tareMpa) = (command, down, input.TimeNs, newTareMpa);
        return broken;
    }

    private static bool Within(Ends value, double range) => Math.Abs(value.Left) < range && Math.Abs(value.Right) < range;

    private string? JudgeDrives(in RigCommand command, Buttons pressed, bool isUnsafe, Ends newTareMpa) => command switch
    {
        _ when command.Heartbeat == last.Heartbeat => "heartbeat",
        _ when !Within(newTareMpa, rig.Monitors.MaxZeroMpa + Rounding) => "tare",
        { Enable: true } when isUnsafe => "enabled on an unsafe rig",
        { Enable: true } when needsReset => "enabled without a reset",
        { Enable: true } when !last.Enable && (isStopping || (pressed & (Buttons.Start | Buttons.Jog)) == 0) => "enabled unasked",
        { FurnaceC: { } setpointC } when !command.Enable || isJog || isStopping || !double.IsFinite(setpointC) => "furnace",
        _ => null,
    };

    private string? JudgeRam(int end, in RigCommand command, double stepMmS, bool isNew, Ends newTareMpa)
    {
        var (velocity, before) = (command.VelocityMmS.At(end), last.VelocityMmS.At(end));
        if (velocity == 0)
            return null;
        var (way, speed) = (Math.CopySign(1, velocity), Math.Abs(velocity));
        return velocity switch
        {
            _ when !command.Enable || sample.AwaitsEnable || Ends.Both(1).Only(rig.Law.Driven).At(end) == 0 => "motion without a drive",
            _ when !(speed <= Limits.VelocityMmS) => "velocity",
            _ when Math.Abs(velocity - before) > stepMmS + Rounding => "acceleration",
            _ when isJog && speed > JogLimitMmS(end) + Rounding => "jog velocity",
            _ when isStopping && speed > Math.Abs(before) => "faster after a stop",

            // A tare that is taken in this very cycle may or may not count yet.
            _ when IsAtTheStressLimit(way, tareMpa) && IsAtTheStressLimit(way, newTareMpa) => "stress",
            _ when isNew && samplesSinceAJump > LongestBurst && way * (sample.PositionMm - originMm).At(end) >= Limits.StrokeMm => "stroke",
            _ => null,
        };
    }

    private bool IsAtTheStressLimit(double way, Ends zeroMpa)
    {
        var stressMpa = way * (sample.StressMpa - zeroMpa);
        return stressMpa.Left >= Limits.StressMpa || stressMpa.Right >= Limits.StressMpa;
    }

    private double JogLimitMmS(int end) => rig.Compensation is { } drives
        ? (rig.JogVelocityMmS / drives.Scale.At(end)) + Math.Abs(drives.NullMmS.At(end)) + drives.DeadBandMmS.At(end)
        : rig.JogVelocityMmS;
}
