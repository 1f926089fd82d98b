namespace Stressloop.Harness;

public static class PressConfigs
{
    /// <summary>A soft bar that is unstable by itself, on a rig that its gain suits. It ends in an open <c>[control]</c> table.</summary>
    public const string Soft = """
        format = 1
        specimen = { length_mm = 1000, area_mm2 = 100, modulus_mpa = 100, density_kg_m3 = 1e6 }
        material = { model = "linear", slope_per_s = 1.4 }
        rig = { delay_cycles = 1, actuator_lag_ms = 2, sensor_lag_ms = 0.2, frame_stiffness_kn_mm = 1, frame_damping_kn_s_m = 5 }
        limits = { stress_mpa = 150, velocity_mm_s = 500, acceleration_mm_s2 = 1e6, stroke_mm = 500 }
        [control]
        target_stress_mpa = 70
        kappa = [0.8, 0.8]

        """;

    public const string Field = """
        [uncertainty]
        std_per_s = 0.1
        correlation_mm = 300

        """;
}
