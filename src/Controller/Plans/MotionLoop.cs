using Stressloop.Hal;

namespace Stressloop.Controller.Plans;

/// <summary>
/// A closed loop on a length y: w = w* + K e + K_i ∫e, shared equally by the driven rams, where e is what y should be by now less what it is.
/// y is the rams' position less the frame's deflection, or comes from an extensometer.
/// </summary>
/// <param name="GainPerS">K.</param>
/// <param name="IntegralGainPerS2">K_i.</param>
/// <param name="LagS">How long y trails a command on the nominal rig. The loop waits that long for w* to act, and so does not fight it.</param>
public sealed record MotionLoop(double GainPerS, double IntegralGainPerS2, double LagS)
{
    /// <summary>The compliance that is taken off the position, for each MPa of reading. 0 controls the position itself.</summary>
    public double FrameMmPerMpa { get; init; }

    /// <summary>The specimen's length over the extensometer's gauge length. Null for a loop on the rams' travel.</summary>
    public double? LengthPerGauge { get; init; }

    /// <summary>Whether y is the specimen's own change of length, which leaves the frame's deflection for the loop to make up.</summary>
    internal bool LeavesOutTheFrame => FrameMmPerMpa > 0 || LengthPerGauge is not null;

    /// <summary>Whether one loop can follow another in mid-step, which takes the same y.</summary>
    internal static bool MeasureAlike(MotionLoop? a, MotionLoop? b) => (a?.FrameMmPerMpa, a?.LengthPerGauge) == (b?.FrameMmPerMpa, b?.LengthPerGauge);

    /// <summary>y, from the unfiltered reading. NaN if the extensometer gives nothing.</summary>
    internal double Measure(in RigReading reading, DrivenEnds driven) => LengthPerGauge is { } factor
        ? factor * (reading.ExtensionMm ?? double.NaN)
        : driven.Sum(reading.PositionMm) - (FrameMmPerMpa * driven.Mean(reading.StressMpa));
}
