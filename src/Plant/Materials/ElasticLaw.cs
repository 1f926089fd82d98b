namespace Stressloop.Plant.Materials;

/// <summary>A metal that no press can make flow: the hardened dummy on which a machine is measured.</summary>
public sealed class ElasticLaw : IFlowLaw
{
    private const double StrengthMpa = 1e9, Sensitivity = 0.1;

    public FlowRange Range => new(0, 0, 0);

    public double FlowStress(double strain, double ratePerS) => StrengthMpa * Math.Pow(ratePerS, Sensitivity);

    public double StrainRate(double strain, double stressMpa) => Math.Pow(Math.Max(0, stressMpa) / StrengthMpa, 1 / Sensitivity);

    public double RateSensitivity(double strain, double ratePerS) => Sensitivity;
}
