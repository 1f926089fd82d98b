namespace Stressloop.Plant.Materials;

/// <summary>A flowing metal at one instant, about which the loop is linearised. Strain and stress are true.</summary>
/// <param name="Strain">ε, plastic.</param>
/// <param name="StressMpa">σ.</param>
/// <param name="RatePerS">ε̇; zero where the metal is elastic.</param>
/// <param name="RateSensitivity">m = ∂ ln σ / ∂ ln ε̇.</param>
public readonly record struct OperatingPoint(double Strain, double StressMpa, double RatePerS, double RateSensitivity)
{
    public static OperatingPoint AtStress(IFlowLaw law, double strain, double stressMpa)
    {
        double rate = law.StrainRate(strain, stressMpa);
        return new OperatingPoint(strain, stressMpa, rate, law.RateSensitivity(strain, rate));
    }

    public static OperatingPoint AtRate(IFlowLaw law, double strain, double ratePerS) =>
        new(strain, law.FlowStress(strain, ratePerS), ratePerS, law.RateSensitivity(strain, ratePerS));

    /// <summary>∂ε̇/∂σ = ε̇ / (m σ), in 1/s per MPa.</summary>
    public double Fluidity => RatePerS > 0 ? RatePerS / (RateSensitivity * StressMpa) : 0;

    /// <summary>s = −E ε̇ / (m σ): how fast flow relaxes a deviation of the stress.</summary>
    public double SlopePerS(double modulusMpa) => -modulusMpa * Fluidity;

    /// <summary>
    /// w* = ε̇ h: the velocity of all driven rams together that sustains this flow in a specimen of the present length h.
    /// </summary>
    public double FeedForwardMmS(double lengthMm) => RatePerS * lengthMm;
}
