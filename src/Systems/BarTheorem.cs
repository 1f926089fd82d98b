using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Method;
using Stressloop.Plant;
using Stressloop.Setup;

namespace Stressloop.Systems;

/// <summary>Theorem 1 for a rig's specimen between ideal ends. Build it once; it can then judge many gains, from any thread.</summary>
public sealed class BarTheorem
{
    // Without a source the rate would rise without end as κ goes to 0.
    private const double StrongestKappa = 0.01;

    private readonly Bar bar;
    private readonly DrivenEnds driven;
    private readonly StabilityTheorem theorem;

    private BarTheorem(RigConfig config)
    {
        (bar, driven, System) = (config.Specimen, config.Driven, BarSystem.Of(config));
        theorem = new StabilityTheorem(System);
    }

    public GalerkinSystem System { get; }

    /// <exception cref="InputException">The method cannot treat this specimen.</exception>
    public static BarTheorem For(RigConfig config) => MethodErrors.AsInput(config.Path, () => new BarTheorem(config));

    /// <summary>The guarantee for these reflections, in 1/s. With a μ̂, a plain bar takes h = 1; without, both are optimised.</summary>
    public Guarantee Judge(Ends kappa, double? muHatPerS) => theorem.Judge(BarSystem.BoundaryOf(bar, kappa), muHatPerS);

    /// <summary>Whether <see cref="Judge"/> would certify, estimated quickly for a scan over many gains.</summary>
    public bool Admits(Ends kappa, double? muHatPerS) => theorem.EstimateRate(BarSystem.BoundaryOf(bar, kappa), muHatPerS) > 0;

    /// <summary>
    /// The gentlest κ, the same at each driven end, that reaches the best rate the theorem can guarantee. Other ends have κ = 1.
    /// </summary>
    public Ends Design(double? muHatPerS) =>
        AtDrivenEnds(theorem.Design(kappa => BarSystem.BoundaryOf(bar, AtDrivenEnds(kappa)), 1, StrongestKappa, muHatPerS).Gain);

    private Ends AtDrivenEnds(double kappa) => new(driven == DrivenEnds.Right ? 1 : kappa, driven == DrivenEnds.Left ? 1 : kappa);
}
