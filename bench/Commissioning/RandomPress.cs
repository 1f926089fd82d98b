using System.Globalization;

namespace Stressloop.Bench.Commissioning;

/// <summary>A simulated press with random nonlinearities: a plain servo, a valve with or without a position loop, or a screw.</summary>
/// <param name="Kind">Which of those.</param>
/// <param name="Driven">The ends that have a ram.</param>
/// <param name="Tables">Its <c>[press]</c> and <c>[press.rig]</c>.</param>
/// <param name="Cell">A resonance of the load cell's mount, which no model of the product has; null for none.</param>
internal sealed record RandomPress(string Kind, string Driven, string Tables, (double Hz, double DampingRatio)? Cell)
{
    private static readonly string[] Kinds = ["servo", "valve", "screw", "position loop", "valve", "screw"];

    public static RandomPress Of(int seed)
    {
        var random = new Random(unchecked(seed * 7919));
        double Between(double least, double most) => least * Math.Pow(most / least, random.NextDouble());
        double Sometimes(double chance, double least, double most) => random.NextDouble() < chance ? Between(least, most) : 0;
        string Pair(Func<double> each) => Text($"[{each():G4}, {each():G4}]");

        string kind = Kinds[seed % Kinds.Length], driven = random.NextDouble() switch { < 0.15 => "both", < 0.3 => "right", _ => "left" };
        bool screw = kind == "screw", valve = kind is "valve" or "position loop";
        double frame = screw ? Between(300, 1200) : Between(150, 700), seating = Sometimes(0.5, 0.01, 0.12), bedding = Between(1, 3.5);
        var curve = ((double[])[0.5, 1, 2, 3, 4.5, 6, 8, 10, 20])
            .Select(kn => Text($"[{kn}, {1 / ((1 / frame) + (seating / bedding * Math.Exp(-Math.Min(kn, 12) / bedding))):G4}]"));
        string press = Text($"""
            [press]
            seed = {seed}
            start_offset_percent = -96
            force_noise_n = {Between(5, 40):G3}
            hum_n = {Sometimes(0.7, 2, 20):G3}
            drift_n_s = {random.NextDouble() - 0.5:0.00}
            force_step_n = {Between(0.5, 6):G3}
            position_step_mm = {(screw ? Between(1e-5, 1e-4) : Between(2e-4, 1e-3)):0.000000}
            tool_mass_kg = {Sometimes(0.6, 1, 8):G3}

            """);
        string rig = Text($"""
            [press.rig]
            driven = "{driven}"
            delay_cycles = {random.Next(1, 4)}
            actuator_lag_ms = {(kind == "servo" ? Between(1, 8) : Sometimes(0.3, 0.2, 1.5)):G3}
            sensor_lag_ms = {Between(0.1, 1):G3}
            machine_stiffness_curve = [{string.Join(", ", curve)}]
            frame_damping_kn_s_m = {Between(2, 20):G3}
            velocity_gain = {Pair(() => kind == "position loop" ? 1 : Between(0.8, 1.25))}

            """);
        if (kind != "servo")
        {
            double spring = screw ? Between(400, 1200) : Between(80, 300), mass = screw ? Between(200, 2500) : Between(80, 500);
            double damping = 2 * (screw ? Between(0.01, 0.05) : Between(0.05, 0.2)) * Math.Sqrt(spring * mass);
            press += Text($"friction_n = {Sometimes(0.8, 20, screw ? 150 : 300):G3}\n");
            rig += Text($"drive_frequency_hz = {(screw ? Between(40, 220) : Between(70, 180)):G3}\ndrive_damping_ratio = {Between(0.55, 0.95):G3}\n")
                + Text($"drive_stiffness_kn_mm = {spring:G4}\nram_mass_kg = {mass:G4}\nram_damping_kn_s_m = {damping:G4}\n");
        }

        if (valve)
        {
            press += Text($"stall_force_kn = {Between(60, 300):G3}\n");
            rig += Text($"null_mm_s = {Pair(() => 1.2 * (random.NextDouble() - 0.5))}\ndead_band_mm_s = {Pair(() => Sometimes(0.8, 0.05, 0.3))}\n")
                + Text($"leakage_mm_s_per_kn = {Between(0.001, 0.015):G3}\n")
                + (kind == "valve" ? "" : Text($"position_loop_per_s = {Between(40, 100):G3}\n"));
        }

        if (screw)
            (press, rig) = (press + Text($"backlash_mm = {Sometimes(0.5, 0.005, 0.03):G3}\n"), rig + "position_at_motor = true\n");
        return new RandomPress(kind, driven, $"{press}\n{rig}", random.NextDouble() < 0.15 ? (Between(180, 400), Between(0.1, 0.4)) : null);
    }

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);
}
