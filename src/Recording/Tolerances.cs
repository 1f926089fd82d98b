namespace Stressloop.Recording;

/// <summary>How wrong a valid result may be, and how far its steps may be from what was asked.</summary>
public sealed record Tolerances
{
    public double StressPercent { get; init; } = 2;

    public double Strain { get; init; } = 0.02;

    /// <summary>With a rate sensitivity of 0.2, the default is 2 % of the flow stress.</summary>
    public double RatePercent { get; init; } = 10;

    /// <summary>How far a length may wander in a step that holds it.</summary>
    public double HeldLengthMm { get; init; } = 0.003;
}
