using Stressloop.Setup;

namespace Stressloop.Harness;

/// <summary>A steel that is elastic up to 400 MPa, with a recipe that begins with a touch.</summary>
public static class ColdSteel
{
    /// <summary>A typed rig whose frame is as stiff as most.</summary>
    public const string Rig = """
        [rig]
        driven = "left"
        delay_cycles = 1
        actuator_lag_ms = 3
        sensor_lag_ms = 0.2
        frame_stiffness_kn_mm = 800
        frame_damping_kn_s_m = 40
        frame_stiffness_tolerance_percent = 5

        """;

    /// <summary>Noise, hum and steps in the sensors, for a <c>[press]</c> table.</summary>
    public const string Sensors = """
        [press]
        force_noise_n = 20
        hum_n = 10
        position_step_mm = 0.001

        """;

    /// <param name="steps">Those after the touch, as inline tables.</param>
    /// <param name="tables">The rig, and whatever else.</param>
    public static RigConfig With(string steps, string tables = Rig) => RigConfig.Parse(Text(steps, tables), "steel.toml");

    public static string Text(string steps, string tables = Rig) => $$"""
        format = 1
        [specimen]
        length_mm = 15
        area_mm2 = 28.27
        modulus_mpa = 210000
        density_kg_m3 = 7850
        [material]
        model = "table"
        temperature_c = 20
        strains = [0, 0.1, 1]
        curves = [
          { temperature_c = 20, rate_per_s = 0.0001, stress_mpa = [400, 550, 700] },
          { temperature_c = 20, rate_per_s = 1, stress_mpa = [440, 605, 770] },
        ]
        [limits]
        stress_mpa = 1200
        velocity_mm_s = 50
        acceleration_mm_s2 = 5000
        stroke_mm = 12
        [recipe]
        contact_stress_mpa = 10
        gap_mm = 0.1
        steps = [{ do = "touch", velocity_mm_s = 0.2 }, {{steps}}]
        {{tables}}
        """;
}
