using Stressloop.Controller;

namespace Stressloop.Results;

public enum StrokeEnd
{
    Finished,
    Stopped,
    Tripped,

    /// <summary>The controller was killed, or its PC lost power.</summary>
    CutOff,
}

/// <summary>What a step that forms the specimen asked for, and what it got.</summary>
/// <param name="Step">Counted from 1 as they ran, each repeat on its own, as in <c>curve.csv</c>.</param>
/// <param name="FromStrain">Plastic.</param>
/// <param name="ToStrain">Plastic.</param>
/// <param name="RateAskedPerS">Null in any step but one of strain rate.</param>
/// <param name="RateReachedPerS">Of the true strain, without the first and the last tenth of the step.</param>
/// <param name="StressErrorPercent">RMS, of the reading in a hold or a profile.</param>
public sealed record StepResult(int Step, double FromStrain, double ToStrain, double? RateAskedPerS, double RateReachedPerS, double? StressErrorPercent);

/// <summary>A result's <c>summary.json</c>. A figure is null if the stroke did not get far enough to give it.</summary>
public sealed record StrokeSummary
{
    public const int CurrentFormat = 1;

    public required int Format { get; init; }

    public required string? Id { get; init; }

    public required string? Batch { get; init; }

    public required DateTimeOffset Started { get; init; }

    /// <summary>Whether the press was a simulated one, so that nothing here is a measurement.</summary>
    public bool Simulated { get; init; }

    public required bool Valid { get; init; }

    /// <summary>Why it is not valid; empty if it is.</summary>
    public required IReadOnlyList<string> Reasons { get; init; }

    /// <summary>Assumptions of the certificate that it broke.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public required StrokeEnd End { get; init; }

    public required Fault? Fault { get; init; }

    public required bool Tension { get; init; }

    public required double LengthMm { get; init; }

    public required double AreaMm2 { get; init; }

    public required double DieFriction { get; init; }

    /// <summary>The machine's deflection that was taken out of the travel, beyond seating.</summary>
    public required double MachineMmPerKn { get; init; }

    public required double? TemperatureAskedC { get; init; }

    /// <summary>Measured, where the specimen began to flow or, if it did not, at the largest force.</summary>
    public double? TemperatureReachedC { get; init; }

    /// <summary>Measured, under load.</summary>
    public double? LowestTemperatureC { get; init; }

    /// <summary>Measured, under load.</summary>
    public double? HighestTemperatureC { get; init; }

    public required double? EstimatedRiseK { get; init; }

    public required double? PeakForceKn { get; init; }

    /// <summary>Without load.</summary>
    public required double? FinalLengthMm { get; init; }

    public required double? PlasticStrain { get; init; }

    /// <summary>The flow stress at a plastic strain of 0.2 %.</summary>
    public required double? ProofStressMpa { get; init; }

    public required double? PeakFlowStressMpa { get; init; }

    public required IReadOnlyList<StepResult> Steps { get; init; }

    /// <summary>The step that made the most strain.</summary>
    public StepResult? MainStep() => Steps.MaxBy(step => step.ToStrain - step.FromStrain);
}
