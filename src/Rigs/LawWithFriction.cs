using Stressloop.Plant.Materials;
using Stressloop.Results;

namespace Stressloop.Rigs;

/// <summary>A metal as the rams feel it between dies that hold its faces back: its stress is the mean pressure.</summary>
internal sealed class LawWithFriction(IFlowLaw metal, DieFriction friction) : IFlowLaw
{
    public FlowRange Range => metal.Range;

    public double FlowStress(double strain, double ratePerS) => friction.Factor(strain) * metal.FlowStress(strain, ratePerS);

    public double StrainRate(double strain, double stressMpa) => metal.StrainRate(strain, stressMpa / friction.Factor(strain));

    public double RateSensitivity(double strain, double ratePerS) => metal.RateSensitivity(strain, ratePerS);
}
