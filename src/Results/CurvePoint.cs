namespace Stressloop.Results;

/// <summary>
/// One cycle of a stroke. Loading is positive. The first five figures are as measured. The others are corrected, and NaN where they mean
/// nothing: while the rams are clear of the specimen, and for the flow stress also before yield, after necking and in steps that do not form it.
/// </summary>
/// <param name="TimeS">Since the start.</param>
/// <param name="Step">The index of the recipe's step.</param>
/// <param name="ForceKn">Tared.</param>
/// <param name="TravelMm">Of the driven rams together, since the start.</param>
/// <param name="StressMpa">Force over the initial area.</param>
/// <param name="LengthChangeMm">The specimen's own: travel since contact, less the machine's deflection, or from an extensometer.</param>
/// <param name="TrueStrain">Elastic and plastic.</param>
/// <param name="PlasticStrain">True.</param>
/// <param name="TrueStressMpa">Force over the present area, at constant volume.</param>
/// <param name="FlowStressMpa">That, less die friction.</param>
public readonly record struct CurvePoint(
    double TimeS, int Step, double ForceKn, double TravelMm, double StressMpa,
    double LengthChangeMm, double TrueStrain, double PlasticStrain, double TrueStressMpa, double FlowStressMpa)
{
    /// <summary>An estimate of what the work of forming has added to the temperature.</summary>
    public double RiseK { get; init; } = double.NaN;

    /// <summary>As measured; NaN without a thermocouple.</summary>
    public double TemperatureC { get; init; } = double.NaN;

    /// <summary>As measured; NaN without an extensometer.</summary>
    public double ExtensionMm { get; init; } = double.NaN;

    /// <summary>What the load cell's zero has moved since the tare. The corrected figures are without it.</summary>
    public double DriftMpa { get; init; }

    /// <summary>Of the true strain.</summary>
    public double RatePerS { get; init; } = double.NaN;

    /// <summary>The bound on the error of the flow stress about here; NaN before 5 % of the strain.</summary>
    public double StressBoundPercent { get; init; } = double.NaN;

    /// <summary>The bound on the error of the plastic strain.</summary>
    public double StrainBound { get; init; } = double.NaN;
}
