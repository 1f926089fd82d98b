using Stressloop.Controller;
using Stressloop.Controller.Plans;

namespace Stressloop.Runtime.Loop;

public sealed record LoopOptions
{
    /// <summary>How long one read or one write may take.</summary>
    public double IoTimeoutS { get; init; } = 0.02;

    /// <summary>Told of each new law, on the loop's thread.</summary>
    public Action<LawPlan>? Retuned { get; init; }

    /// <summary>Whether a loop that ends with the drives disabled leaves the final stop to its caller, who has another loop to run on the rig.</summary>
    public bool LeavesRigOpen { get; init; }

    /// <summary>For the bench, which shows that each trip matters by taking it out. No config reaches this.</summary>
    public Fault WithoutTrip { get; init; }
}
