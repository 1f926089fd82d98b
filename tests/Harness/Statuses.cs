using Stressloop.Controller;
using Stressloop.Runtime.Remote;

namespace Stressloop.Harness;

public static class Statuses
{
    /// <summary>A controller at rest, with only the fields that every status has.</summary>
    public static ControllerStatus Ready => new()
    {
        State = ControlState.Ready,
        Fault = null,
        Obstacle = null,
        StressMpa = [0, 0],
        PositionMm = [0, 0],
        VelocityMmS = [0, 0],
        GainMmSPerMpa = [0, 0],
        TargetMpa = null,
        MeasurePerReading = 1,
        Step = 0,
        UptimeS = 1,
        RunTimeS = null,
        PeriodUs = 1000,
        Cycles = 0,
        Overruns = 0,
        LatencyUs = default,
        ComputeUs = default,
        AllocatedBytes = 0,
        Collections = 0,
        DroppedRecords = 0,
        ProcessId = 1,
        ConfigPath = "/rig.toml",
        Simulated = false,
        Certified = true,
        Revision = 0,
        Edits = 0,
        LastEdit = null,
    };
}
