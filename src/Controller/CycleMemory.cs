using Stressloop.Controller.Guards;
using Stressloop.Controller.Law;
using Stressloop.Controller.Trips;
using Stressloop.Hal;

namespace Stressloop.Controller;

/// <summary>
/// All that a <see cref="ControlCycle"/> carries from one step to the next. It holds no reference, so it can be saved as bytes.
/// </summary>
public struct CycleMemory
{
    internal StateMachine Machine;
    internal LinkTrips Link;

    /// <summary>The link's reading, tared.</summary>
    internal RigReading Reading;
    internal MotionTrips Motion;
    internal SampleWatch Samples;
    internal StrokeGuards Stroke;
    internal LawMemory Law;
    internal PositionReference Reference;
    internal HandTare Tare;

    /// <summary>Whether the drives have been enabled and nothing may move yet, and for how long that has been so.</summary>
    internal bool Waits;
    internal double WaitedS;

    /// <summary>Whether the gate braked the last command ahead of the stress limit, and how long it has been doing so to the law.</summary>
    internal bool Braked;
    internal double BrakedS;
    internal bool HasRun;
    internal long TimeNs;
    internal ushort Heartbeat;
    internal Ends LawWanted;
    internal Ends Wanted;
    internal Ends Applied;
    internal bool Retuned;
    internal Ends Bump;
    internal double FadeLeftS;
}
