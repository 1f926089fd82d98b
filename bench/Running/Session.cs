using System.Text.Json;
using Stressloop.Runtime.Remote;
using Stressloop.Support;

namespace Stressloop.Bench.Running;

/// <summary>A config in a temporary folder, and <c>run</c> on it as a user would start it.</summary>
internal sealed class Session(string text) : IDisposable
{
    /// <summary>An elastic specimen with one ram, whose simulation costs next to nothing. It ends in its <c>[control]</c> table.</summary>
    public const string Steel = """
        format = 1
        specimen = { length_mm = 15, area_mm2 = 80, modulus_mpa = 100000, density_kg_m3 = 7600 }
        material = { model = "linear", slope_per_s = 0 }
        rig = { driven = "left", delay_cycles = 1, actuator_lag_ms = 3, frame_stiffness_kn_mm = 400, frame_damping_kn_s_m = 20 }
        limits = { stress_mpa = 150, velocity_mm_s = 20, acceleration_mm_s2 = 50, stroke_mm = 10 }
        press = { stress_noise_mpa = 0.02 }
        [control]
        gain_mm_s_per_mpa = [0.02, 0]
        target_stress_mpa = 70

        """;

    public Scratch Scratch { get; } = new();

    public string Config => field ??= Scratch.Write("rig.toml", text);

    public ControlClient Client => new(Scratch.PathOf("control.sock"));

    public static string Verdict(bool met) => met ? "met" : "NOT MET";

    public static double Figure(JsonElement answer, params string[] path) =>
        path.Aggregate(answer, (node, name) => node.GetProperty(name)).GetDouble();

    /// <summary>Returns once the loop is armed.</summary>
    public Child Start(params string[] options)
    {
        var run = Child.Stressloop(["run", Config, "--json", "--state-dir", Scratch.Folder, "--socket", Client.SocketPath, .. options]);
        run.WaitFor("Armed");
        return run;
    }

    public JsonElement Run(params string[] options)
    {
        using var run = Start(options);
        return run.Finish().Json;
    }

    public void Dispose() => Scratch.Dispose();
}
