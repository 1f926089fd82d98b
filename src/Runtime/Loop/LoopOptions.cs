using Stressloop.Controller.Law;

namespace Stressloop.Runtime.Loop;

/// <summary>How a <see cref="ControlLoop"/> begins and ends.</summary>
public sealed record LoopOptions
{
    /// <summary>Null to run until asked to end.</summary>
    public double? DurationS { get; init; }

    /// <summary>Starts once, as soon as the rig is ready, and ends the loop when the recipe has.</summary>
    public bool StartByItself { get; init; }

    /// <summary>Ends the loop at a trip, instead of waiting for a reset.</summary>
    public bool EndOnTrip { get; init; }

    /// <summary>How long one read or one write may take.</summary>
    public double IoTimeoutS { get; init; } = 0.02;

    /// <summary>Told of each new law, on the loop's thread.</summary>
    public Action<LawPlan>? Retuned { get; init; }
}
