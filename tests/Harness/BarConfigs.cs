namespace Stressloop.Harness;

/// <summary>Small configs whose <c>[control]</c> table comes last, so that a test can append a gain.</summary>
public static class BarConfigs
{
    public const string IdealEnds = """
        format = 1
        [specimen]
        length_mm = 1000
        area_mm2 = 100
        modulus_mpa = 100
        density_kg_m3 = 1000000
        [material]
        model = "linear"
        slope_per_s = 1.4
        [control]
        target_stress_mpa = 70

        """;

    public const string Scatter = """
        [uncertainty]
        kernel = "exponential"
        std_per_s = 0.1
        correlation_mm = 300
        terms = 2
        degree = 2

        """;

    public static string SoftRig { get; } = IdealEnds.Replace(
        "[control]",
        "[rig]\ndelay_cycles = 1\nactuator_lag_ms = 2\nsensor_lag_ms = 0.2\nframe_stiffness_kn_mm = 1\nframe_damping_kn_s_m = 5\n[control]",
        StringComparison.Ordinal);
}
