namespace Stressloop.Harness;

/// <summary>A compression test at a constant strain rate, of a metal that only the simulated press knows.</summary>
public static class UntestedAlloy
{
    public const string Text = """
        format = 1
        [specimen]
        id = "A-1"
        length_mm = 15
        diameter_mm = 10
        modulus_mpa = 100000
        density_kg_m3 = 7600
        temperature_c = 1100
        [rig]
        driven = "left"
        delay_cycles = 1
        actuator_lag_ms = 3
        sensor_lag_ms = 0.2
        frame_stiffness_kn_mm = 400
        frame_damping_kn_s_m = 20
        [limits]
        stress_mpa = 400
        velocity_mm_s = 50
        acceleration_mm_s2 = 5000
        stroke_mm = 12
        [recipe]
        contact_stress_mpa = 3
        gap_mm = 1.2
        steps = [
          { do = "approach", velocity_mm_s = 5, until_position_mm = 1.1 },
          { do = "touch" },
          { do = "strain_rate", rate_per_s = 0.5, until_strain = 0.3 },
          { do = "unload", return_to_mm = 0, velocity_mm_s = 20 },
        ]
        [press.material]
        model = "table"
        temperature_c = 1100
        strains = [0, 0.1, 1]
        curves = [
          { temperature_c = 1000, rate_per_s = 0.1, stress_mpa = [60, 90, 120] },
          { temperature_c = 1000, rate_per_s = 10, stress_mpa = [90, 135, 180] },
          { temperature_c = 1100, rate_per_s = 0.1, stress_mpa = [40, 60, 80] },
          { temperature_c = 1100, rate_per_s = 10, stress_mpa = [60, 90, 120] },
        ]

        """;
}
