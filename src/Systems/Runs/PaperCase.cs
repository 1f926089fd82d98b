using Stressloop.Method;
using Stressloop.Setup;

namespace Stressloop.Systems.Runs;

/// <summary>
/// The paper's test problem at one desired stress. It gives no variance or correlation length; those are this project's choice.
/// </summary>
public sealed record PaperCase(double TargetMpa, int Terms = 4, int Degree = 4, bool FromOffset = false, bool Certified = false)
{
    public const double DurationS = 10, LengthMm = 1000, StdPerS = 0.1, CorrelationMm = 300, CertifiedKappa = 0.8;

    private const string PaperGain = "kappa = [0.9, 0.9], mu_hat_per_s = 0.25";

    private static string CertifiedGain => $"kappa = [{CertifiedKappa}, {CertifiedKappa}]";

    /// <summary>R± = cos(2πx) is a stress of 20 cos(2πx) MPa.</summary>
    private string Toml => $$"""
        format = 1
        specimen = { length_mm = {{LengthMm}}, area_mm2 = 100, modulus_mpa = 100, density_kg_m3 = 1e6 }
        material = { model = "linear", slope_per_s = {{0.02 * TargetMpa}} }
        uncertainty = { std_per_s = {{StdPerS}}, correlation_mm = {{CorrelationMm}}, terms = {{Terms}}, degree = {{Degree}} }
        control = { target_stress_mpa = {{TargetMpa}}, {{(Certified ? CertifiedGain : PaperGain)}} }
        simulation = { cells = 256, cfl = 0.99, initial_stress_mpa = { {{(FromOffset ? "offset = 1" : "cosine = 20")}} } }
        """;

    public RigConfig Config() => RigConfig.Parse(Toml, "paper.toml");

    /// <summary>Runs it; with an observer, it is looked at on the way.</summary>
    public (History History, Guarantee Guarantee) Run(Action<Snapshot>? observe = null)
    {
        using var run = SchemeRun.Of(Config(), DurationS);
        return (History.Of(run, DurationS, observe is not null, _ => { }, observe), run.Guarantee);
    }
}
