using Stressloop.Controller.Monitors;
using Stressloop.Hal;

namespace Stressloop.Controller.Law;

/// <summary>All that the law carries from one cycle to the next. It holds no reference, so it can be saved as bytes.</summary>
public struct LawMemory
{
    internal Sequencer Sequencer;
    internal MotionControl Motion;

    /// <summary>Null while the heating is off.</summary>
    internal double? FurnaceC;

    /// <summary>Whether the stroke is on a new specimen, which no step has loaded yet.</summary>
    internal bool IsUntouched;

    internal MedianOfThree Load;

    /// <summary>Whether a ceiling held in the last cycle of free travel.</summary>
    internal bool Restrained;
    internal Ends FilteredMpa;
    internal Ends GainMmSPerMpa;
    internal Ends WantedMmS;

    /// <summary>The integrator I and the feed-forward of the flow, for each driven ram.</summary>
    internal double IntegralMmS, FlowMmS;

    /// <summary>The difference between two steps' commands, which fades in the time that is left.</summary>
    internal Ends TransferMmS;
    internal double TransferLeftS;

    /// <summary>Whether a step has just begun.</summary>
    internal bool StepHasBegun;
}
