namespace Stressloop.Fit.Curves;

/// <summary>One test. Loads are positive whichever sign the machine gives them.</summary>
public sealed record Curve
{
    public required string File { get; init; }

    public required string Name { get; init; }

    public required int FirstLine { get; init; }

    /// <summary>Every row of the test that has a load, the wait before the hit included.</summary>
    public required int Rows { get; init; }

    /// <summary>The peak of the file's stress, or of its force over the initial area; null without an area.</summary>
    public required double? PeakStressMpa { get; init; }

    /// <summary>Null when the stress was read from the file.</summary>
    public required double? PeakForceN { get; init; }

    public required double? TemperatureC { get; init; }

    public required double? RatePerS { get; init; }

    /// <summary>The load over what the file has of strain, travel, time or rows, for a look at a curve that cannot be fitted.</summary>
    public required Trace AsRead { get; init; }

    /// <summary>Null while anything that it takes is missing.</summary>
    public required FlowCurve? Flow { get; init; }

    /// <summary>What was taken from where, and what was assumed.</summary>
    public required IReadOnlyList<string> Notes { get; init; }

    /// <summary>What is missing before the curve can be fitted, each with the option that gives it.</summary>
    public required IReadOnlyList<string> Needs { get; init; }
}

public sealed record Trace(string XLabel, double[] X, string YLabel, double[] Y);
