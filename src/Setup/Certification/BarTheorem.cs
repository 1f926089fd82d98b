using Stressloop.Hal;

namespace Stressloop.Setup.Certification;

internal sealed record BarVerdict(double MuHatPerS, double[] H, bool Dissipative, double RatePerS)
{
    public bool Certified => Dissipative && RatePerS > 0;
}

/// <summary>The paper's closed-form estimate of Theorem 1 for the mean slope.</summary>
internal sealed record BarTheorem(double TransitS, double Slope)
{
    public static BarTheorem For(RigConfig config) => new(config.Specimen.TransitS, Math.Abs(config.Material.SlopePerS));

    public BarVerdict Judge(Ends kappa, double? muHat)
    {
        double most = -2 * Math.Log(Math.Max(Math.Abs(kappa.Left), Math.Abs(kappa.Right))) / TransitS, used = muHat ?? most;
        return new BarVerdict(used, [1, 1], used <= most, used - (2 * Slope));
    }

    public Ends Design(double? muHat) => Ends.Both(Math.Exp(-(muHat ?? (3 * Slope)) * TransitS / 2));
}
