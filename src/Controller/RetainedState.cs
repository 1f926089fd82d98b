using Stressloop.Hal;

namespace Stressloop.Controller;

/// <summary>What a controller knows of its rig that no single reading tells, and that must therefore outlast a restart.</summary>
public readonly record struct RetainedState
{
    /// <summary>What the rig reads as the position where the rams are at zero.</summary>
    public Ends OriginMm { get; init; }

    /// <summary>Whether that has been lost. Until it is set again, the rams may only be jogged away from the specimen.</summary>
    public bool NeedsReference { get; init; }

    /// <summary>What the load cells read without load.</summary>
    public Ends ZeroMpa { get; init; }

    /// <summary>The specimen that was last under load; null if none has been since the reference was set.</summary>
    public FormedPart? Specimen { get; init; }
}
