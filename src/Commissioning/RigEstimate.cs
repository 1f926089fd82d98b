using System.Globalization;
using Stressloop.Hal;
using Stressloop.Setup;

namespace Stressloop.Commissioning;

/// <summary>A measured value, and its standard error as a share of it.</summary>
public readonly record struct Figure(double Value, double Error)
{
    /// <summary>Three standard errors, and no less than the 10 % by which a real rig differs from any such model.</summary>
    public double TolerancePercent => Math.Clamp(Math.Ceiling(300 * Error), 10, 90);

    /// <summary>Whether three standard errors stay within half the value.</summary>
    public bool IsKnown => Error < 1.0 / 6;
}

/// <summary>What <c>identify</c> found.</summary>
public sealed record RigEstimate
{
    private const int LeastBlocks = 6;
    private const double MostGainError = 0.05, MostMisfit = 0.12;

    public required DrivenEnds Driven { get; init; }

    public required int DelayCycles { get; init; }

    /// <summary>Another delay that fits about as well; null if there is none.</summary>
    public required int? RivalDelayCycles { get; init; }

    public required Figure ActuatorLagMs { get; init; }

    public required Figure SensorLagMs { get; init; }

    public required Figure StiffnessKnMm { get; init; }

    /// <summary>With an infinite error it was not measured, but taken from the config.</summary>
    public required Figure DampingKnSM { get; init; }

    public required double PeriodMs { get; init; }

    /// <summary>The specimen's slope under the preload; near zero when it is elastic.</summary>
    public required double SlopePerS { get; init; }

    /// <summary>The measured stress over the model's.</summary>
    public required double StressGain { get; init; }

    /// <summary>The measured travel over the commanded; null without a position sensor.</summary>
    public required Figure? PositionGain { get; init; }

    public required double ResidualMpa { get; init; }

    /// <summary>What the model misses beyond noise, as a share of the response.</summary>
    public required double MisfitShare { get; init; }

    /// <summary>Why the figures must not be used; null if they may.</summary>
    public string? Refusal =>
        PositionGain is { Value: < 0, IsKnown: true } || (StressGain < 0 && MisfitShare > 1)
            ? "the rig answers backwards. Find the reversed signal with `stressloop calibrate --direction`"
        : PositionGain is { } gain && Math.Abs(gain.Value - 1) > MostGainError + (4 * gain.Error * Math.Abs(gain.Value))
            ? $"the position changed by {gain.Value:0.00} times the commanded travel. Calibrate the position and the velocity first"
        : !StiffnessKnMm.IsKnown || !(ActuatorLagMs.IsKnown || ActuatorLagMs.Value * (1 + (3 * ActuatorLagMs.Error)) < PeriodMs)
            ? "the lag or the frame's stiffness does not stand out from the noise. Raise --swing, --velocity or --duration; "
                + "a frame far stiffer than the specimen needs a stiffer specimen"
        : !(MisfitShare < MostMisfit) || Math.Abs(StressGain - 1) > 0.15
            ? $"the model misses {MisfitShare:P0} of the response. Look for backlash, a loose specimen, "
                + "or a wrong modulus or length in [specimen]"
        : null;

    /// <returns>Null if too little of the excitation ran without a missed cycle.</returns>
    public static RigEstimate? From(RigConfig config, Timeline timeline, bool hasPositionSensors) =>
        timeline.Blocks.Count < LeastBlocks ? null : new RigFit(config, timeline, hasPositionSensors).Run();

    /// <summary>The <c>[rig]</c> table, ready to paste.</summary>
    public string ToToml()
    {
        var lines = new List<string> { "[rig]", $"driven = \"{Driven.ToString().ToLowerInvariant()}\"" };
        lines.Add($"delay_cycles = {DelayCycles}");
        if (RivalDelayCycles is { } rival)
            lines.Add($"delay_tolerance_cycles = {Math.Abs(rival - DelayCycles)}  # {rival} fits about as well");
        (string Name, string Unit, Figure Figure)[] figures =
            [("actuator_lag", "ms", ActuatorLagMs), ("sensor_lag", "ms", SensorLagMs), ("frame_stiffness", "kn_mm", StiffnessKnMm),
                ("frame_damping", "kn_s_m", DampingKnSM)];
        lines.AddRange(figures.Select(each => $"{each.Name}_{each.Unit} = {Rounded(each.Figure.Value)}  # " + (
            double.IsInfinity(each.Figure.Error) ? "too small to measure here; kept from the config"
            : each.Figure.Error > 1 ? "too small to measure"
            : string.Create(CultureInfo.InvariantCulture, $"± {100 * each.Figure.Error:0.0} %"))));
        lines.AddRange(figures.Where(each => double.IsFinite(each.Figure.Error))
            .Select(each => $"{each.Name}_tolerance_percent = {each.Figure.TolerancePercent}"));
        return string.Join('\n', lines);
    }

    private static string Rounded(double value) =>
        double.Parse(value.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            .ToString("0.######", CultureInfo.InvariantCulture);
}
