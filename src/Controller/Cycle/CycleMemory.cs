using Stressloop.Controller.Law;
using Stressloop.Controller.Monitors;
using Stressloop.Hal;

namespace Stressloop.Controller.Cycle;

/// <summary>
/// All that a <see cref="ControlCycle"/> carries from one step to the next. It holds no reference, so it can be saved as bytes.
/// </summary>
public struct CycleMemory
{
    internal StateMachine Machine;
    internal LinkMonitor Link;
    internal ReadingMonitors Readings;

    /// <summary>The reading that is believed, tared.</summary>
    internal RigReading Reading;
    internal MotionMonitors Motion;
    internal SampleMonitor Samples;
    internal AssumptionMonitors Assumptions;
    internal RecipeMonitors Recipe;
    internal LawMemory Law;
    internal PositionReference Reference;
    internal HandTare Tare;
    internal DriveWait Wait;
    internal BrakingMonitor Braking;
    internal bool HasRun;
    internal long TimeNs;
    internal ushort Heartbeat;
    internal Ends LawWanted;
    internal Ends Wanted;
    internal Ends Applied;

    /// <summary>The rams' velocity that <see cref="Applied"/> stands for. The law and the monitors work in it, not in a compensated command.</summary>
    internal Ends Expected;
    internal bool Retuned;
    internal Ends Bump;
    internal double FadeLeftS;
}
