namespace Stressloop.Method;

/// <summary>What Theorem 1 says of one boundary: if it is dissipative, the Lyapunov function obeys ℒ(t) ≤ exp(−μt) ℒ(0).</summary>
/// <param name="MuHat">μ̂, how fast the weights fade along each wave's path.</param>
/// <param name="H">The weight h at which each family enters: R⁺ of every arc, then R⁻ of every arc.</param>
/// <param name="Dissipation">The left side of the dissipativity condition, which must not exceed 1.</param>
/// <param name="Rate">μ, the guaranteed decay rate of the mean square. It holds only if the boundary is dissipative.</param>
/// <param name="SharedWeights">
/// Whether all waves of a family fade like its slowest, because that proved a better rate than the paper's weight for each wave.
/// It can differ only with random speeds.
/// </param>
public sealed record Guarantee(double MuHat, IReadOnlyList<double> H, double Dissipation, double Rate, bool SharedWeights)
{
    /// <summary>How far rounding may push a lossless boundary past 1. The rate is lowered to pay for it.</summary>
    internal const double Slack = 1e-12;

    /// <summary>Whether the dissipativity condition holds.</summary>
    public bool Dissipative => Dissipation <= 1 + Slack;

    /// <summary>Whether decay is proven: the boundary is dissipative and the rate is above 0.</summary>
    public bool Certified => Dissipative && Rate > 0;
}

/// <summary>A gain that <see cref="StabilityTheorem.Design"/> chose.</summary>
/// <param name="Gain">The value of the family's parameter.</param>
/// <param name="Boundary">The boundary with that value.</param>
/// <param name="Guarantee">What the theorem says of it. It is not certified when no gain in the range is.</param>
public sealed record GainDesign(double Gain, Boundary Boundary, Guarantee Guarantee);

/// <summary>The corollary's simpler, sufficient test of dissipativity: exp(μ̂ L/2λ_min) ‖B‖₂ ≤ 1, with h = 1.</summary>
/// <param name="SlowestSpeed">λ_min, the slowest projected speed on ⌈3(K + 1)/2⌉ Gauss nodes a germ.</param>
/// <param name="Dissipation">The left side of the test; infinite when a speed at a node is not positive.</param>
public sealed record Corollary(double SlowestSpeed, double Dissipation)
{
    /// <summary>Whether the test is passed.</summary>
    public bool Holds => Dissipation <= 1 + Guarantee.Slack;
}
