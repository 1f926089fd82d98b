using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Method;
using Stressloop.Plant;
using Stressloop.Setup;

namespace Stressloop.Systems;

/// <summary>
/// A rig's specimen with ideal ends, as a case of the general method: one arc for each segment. The variables are the velocity and the
/// force over the first area, which are both continuous at a step.
/// </summary>
internal static class BarSystem
{
    // From kg/m³ to MPa s²/mm².
    private const double DensityUnit = 1e-12;

    /// <exception cref="InputException">The method cannot treat this specimen.</exception>
    public static GalerkinSystem Of(RigConfig config)
    {
        var specimen = RandomSpecimen.Of(config);
        var stiffening = 1 + Scatter(specimen.ModulusGerm, specimen.ModulusStd);
        var desired = config.Control.TargetStressMpa + Scatter(specimen.TargetGerm, specimen.TargetStdMpa);
        var arcs = config.Specimen.Segments.Zip(Starts(config.Specimen), (segment, start) =>
        {
            double share = segment.AreaMm2 / config.Specimen.AreaMm2;
            var slope = Coefficient.Random(specimen.Slope, 0, start);
            return Arc.Bar(segment.LengthMm, share * segment.ModulusMpa * stiffening, share * segment.DensityKgM3 * DensityUnit, slope)
                .Holding(0, desired);
        });
        return MethodErrors.AsInput(config.Path, () => new GalerkinSystem(specimen.Basis, [.. arcs]));
    }

    /// <summary>
    /// The ends under the gain that reflects with these κ on the nominal bar. On a stiffer or softer one it reflects otherwise.
    /// </summary>
    public static Boundary BoundaryOf(Bar bar, Ends kappa) =>
        Boundary.Chain(bar.Segments.Count, bar.GainOf(0, kappa.Left), bar.GainOf(1, kappa.Right));

    /// <summary>Where each segment begins.</summary>
    public static IEnumerable<double> Starts(Bar bar) =>
        bar.Segments.Select((_, index) => bar.Segments.Take(index).Sum(segment => segment.LengthMm));

    private static Coefficient Scatter(int? germ, double std) => germ is { } index ? std * Coefficient.Germ(index) : 0;
}
