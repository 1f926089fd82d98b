namespace Stressloop.Plant.Materials;

/// <summary>
/// A metal's flow curve at its forming temperature. Strain and stress are true, plastic and positive. Calls allocate nothing.
/// </summary>
public interface IFlowLaw
{
    /// <summary>
    /// The conditions that the law was fitted to. It extrapolates smoothly beyond them, but nothing vouches for it there.
    /// </summary>
    FlowRange Range { get; }

    /// <summary>σ(ε, ε̇) in MPa. It rises strictly with the rate, for any rate above zero.</summary>
    double FlowStress(double strain, double ratePerS);

    /// <summary>
    /// The rate at which the metal flows under this stress: the inverse of <see cref="FlowStress"/>, or 0 where it does not flow.
    /// </summary>
    double StrainRate(double strain, double stressMpa);

    /// <summary>m = ∂ ln σ / ∂ ln ε̇.</summary>
    double RateSensitivity(double strain, double ratePerS);
}

public readonly record struct FlowRange(double MaxStrain, double MinRatePerS, double MaxRatePerS);
