namespace Stressloop.Harness;

public static class Configs
{
    /// <summary>A short, stiff, flowing specimen with one ram. It ends in its <c>[control]</c> table.</summary>
    public const string Steel = """
        format = 1
        specimen = { length_mm = 15, area_mm2 = 80, modulus_mpa = 100000, density_kg_m3 = 7600 }
        material = { model = "linear", slope_per_s = -100 }
        rig = { driven = "left", delay_cycles = 1, actuator_lag_ms = 3, sensor_lag_ms = 0.2, frame_stiffness_kn_mm = 400, frame_damping_kn_s_m = 20 }
        limits = { stress_mpa = 150, velocity_mm_s = 20, acceleration_mm_s2 = 1000, stroke_mm = 500 }
        [control]
        gain_mm_s_per_mpa = [0.005, 0]
        target_stress_mpa = 70

        """;

    /// <summary>For runs against the wall clock, on a machine that may stall.</summary>
    public const string Patient = """
        safety = { stale_ms = 2000, max_missed_cycles = 2000, max_missed_percent = 95, following_error_mm = 1000 }
        press = { heartbeat_timeout_ms = 2000 }

        """;

    public static string With(this string config, string old, string replacement)
    {
        Assert.Contains(old, config, StringComparison.Ordinal);
        return config.Replace(old, replacement, StringComparison.Ordinal);
    }
}
