namespace Stressloop.Method.Tests;

/// <summary>The paper's bar: length 1, wave speed 10, impedance 10.</summary>
internal static class Bars
{
    public const double Transit = 0.1;

    public static RandomField Slope(double mean, double std = 0.1, int terms = 4) => new(1, mean, std, Kernel.Gaussian(0.3), terms);

    public static GalerkinSystem Known(double slope) => new(ChaosBasis.Deterministic, Arc.Bar(1, 100, 1, slope));

    public static GalerkinSystem Random(RandomField slope, int degree, Germ? germ = null, IndexSet indices = IndexSet.Total) =>
        new(new ChaosBasis(germ ?? Germ.Normal, slope.Terms, degree, indices), Arc.Bar(1, 100, 1, Coefficient.Random(slope)));

    public static double Gain(double kappa) => (1 - kappa) / (1 + kappa) / 10;

    public static Germ GermOf(GermFamily family) => family switch
    {
        GermFamily.Normal => Germ.Normal,
        GermFamily.Uniform => Germ.Uniform,
        _ => Germ.Gamma(5),
    };
}
