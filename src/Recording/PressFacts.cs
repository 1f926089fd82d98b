namespace Stressloop.Recording;

/// <summary>What a result needs to know of the press beside the plan. The defaults stand for a file that does not say.</summary>
public sealed record PressFacts
{
    /// <summary>How long the load's reading trails the position's; negative if it is the earlier.</summary>
    public double SensorLagS { get; init; }

    /// <summary>The share by which the frame's stiffness may be off.</summary>
    public double StiffnessTolerance { get; init; } = 0.1;

    /// <summary>The extensometer's; null without one.</summary>
    public double? GaugeLengthMm { get; init; }

    /// <summary>The machine file's full path; null for a rig that was typed in.</summary>
    public string? MachineFile { get; init; }

    /// <summary>Stands for that file or that rig, under which its hits' lessons are kept.</summary>
    public string? Machine { get; init; }

    /// <summary>When the machine was measured, in UTC.</summary>
    public DateTime? MachineDate { get; init; }
}
