using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Asks in every state: is the rig there, and can its data be trusted? It keeps the newest good sample, on which the loop
/// rides out a lost frame for no longer than the stale limit.
/// </summary>
internal struct LinkMonitor
{
    private bool hasSample;
    private bool isLive;
    private double sinceFreshS;
    private double sinceWrittenS;

    public RigReading Reading { get; private set; }

    /// <summary>Whether this cycle brought a new sample.</summary>
    public bool IsFresh { get; private set; }

    /// <summary>Whether it brought a new position, which can come more often than a whole sample.</summary>
    public bool HasNewPosition { get; private set; }

    public FaultSet Check(in CycleInput input, Ends originMm, double elapsedS, MonitorSettings settings)
    {
        bool answered = input.ReadStatus == RigStatus.Ok;
        var positionMm = input.Reading.PositionMm - originMm;
        bool plausible = answered
            && Within(input.Reading.StressMpa, settings.StressRangeMpa)
            && Within(positionMm, settings.PositionRangeMm);
        IsFresh = plausible && hasSample && input.Reading.SampleCounter != Reading.SampleCounter;
        HasNewPosition = IsFresh || (plausible && (!hasSample || positionMm != Reading.PositionMm));
        if (plausible)
            (Reading, hasSample) = (input.Reading with { PositionMm = positionMm }, true);
        sinceFreshS = IsFresh ? 0 : sinceFreshS + elapsedS;
        sinceWrittenS = input.WriteStatus == RigStatus.Ok ? 0 : sinceWrittenS + elapsedS;

        // Data count as live only once the counter has been seen to move, at power-up and after every loss.
        isLive = IsFresh || (isLive && sinceFreshS <= settings.StaleS && input.ReadStatus != RigStatus.LinkLost);

        return FaultSet.When(input.Reading.SawStopCircuitOpen || (answered && !input.Reading.StopCircuitClosed), Fault.EmergencyStop)
            | FaultSet.When(input.Reading.SawDriveFault || (answered && !input.Reading.DrivesReady), Fault.DriveNotReady)
            | FaultSet.When(answered && !plausible, Fault.ReadingOutOfRange)
            | FaultSet.When(!isLive || input.ReadStatus == RigStatus.SensorFault, CauseOf(input.ReadStatus))
            | FaultSet.When(input.WriteStatus == RigStatus.LinkLost || sinceWrittenS > settings.StaleS, CauseOf(input.WriteStatus));
    }

    // Written so that NaN fails.
    private static bool Within(Ends value, double range) => Math.Abs(value.Left) < range && Math.Abs(value.Right) < range;

    private static Fault CauseOf(RigStatus status) => status switch
    {
        RigStatus.Ok => Fault.StaleReading,
        RigStatus.SensorFault => Fault.SensorFault,
        RigStatus.DeviceError => Fault.DeviceError,
        _ => Fault.LinkLost,
    };
}
