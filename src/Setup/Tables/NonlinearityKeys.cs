using Stressloop.Config;
using Stressloop.Plant;

namespace Stressloop.Setup.Tables;

/// <summary>What is wrong with the simulated press's sensors. Forces are in N, so that they do not depend on the specimen.</summary>
internal sealed record SensorErrors(double NoiseN, double HumN, double HumHz, double DriftNS, double ForceStepN, double PositionStepMm)
{
    public SimulatedRigOptions AddedTo(SimulatedRigOptions options, double areaMm2) => options with
    {
        StressNoiseMpa = double.Hypot(options.StressNoiseMpa, NoiseN / areaMm2),
        HumMpa = HumN / areaMm2,
        HumHz = HumHz,
        DriftMpaS = DriftNS / areaMm2,
        StressStepMpa = ForceStepN / areaMm2,
        PositionStepMm = PositionStepMm,
    };
}

/// <summary>The keys of <c>[press]</c> that give the simulated press the nonlinearities of a real one.</summary>
internal static class NonlinearityKeys
{
    private static readonly Key<double> Friction = Amount("friction_n", 1e8, "Friction on a sliding ram; 1.3 times that starts one.");
    private static readonly Key<double> Backlash = Amount("backlash_mm", 10, "Play between drive and ram. The ram hangs in it by its weight.");

    private static readonly Key<double?> Stall = Key.OptionalValue(
        "stall_force_kn", Shape.Above(0, 1e9), "The force at which the valve's flow has fallen to nothing. Absent: it does not fall.", "130");

    private static readonly Key<double> ToolMass = Amount("tool_mass_kg", 1e6, "A mass between load cell and specimen, whose inertia the cell reads.");
    private static readonly Key<double> Noise = Amount("force_noise_n", 1e8, "The RMS white noise on each load cell.");
    private static readonly Key<double> Hum = Amount("hum_n", 1e8, "The peak of the mains' hum on each load cell.");
    private static readonly Key<double> HumFrequency = Key.WithDefault("hum_hz", Shape.Above(0, 1e4), 50, "The frequency of that hum.");
    private static readonly Key<double> Drift = Key.WithDefault("drift_n_s", Shape.Number(-1e8, 1e8), 0, "How fast the load cells' zero creeps.");
    private static readonly Key<double> ForceStep = Amount("force_step_n", 1e8, "The load cells' resolution.");
    private static readonly Key<double> PositionStep = Amount("position_step_mm", 10, "The position sensors' resolution.");

    public static IReadOnlyList<Key> All { get; } = [Friction, Backlash, Stall, ToolMass, Noise, Hum, HumFrequency, Drift, ForceStep, PositionStep];

    public static Nonlinearities Mechanics(Table t) => new(t.Get(Friction), t.Get(Backlash), t.Get(Stall) ?? double.PositiveInfinity, t.Get(ToolMass));

    public static SensorErrors Sensors(Table t) =>
        new(t.Get(Noise), t.Get(Hum), t.Get(HumFrequency), t.Get(Drift), t.Get(ForceStep), t.Get(PositionStep));

    /// <summary>Friction and backlash act on a ram's mass, and a stall force on a drive.</summary>
    public static void HaveSomethingToActOn(Table root, Nonlinearities nonlinearities, RigModel? rig)
    {
        (Key Key, bool Idle)[] keys =
        [
            (Friction, nonlinearities.FrictionN > 0 && rig?.Drive?.Ram is null),
            (Backlash, nonlinearities.BacklashMm > 0 && rig?.Drive?.Ram is null),
            (Stall, double.IsFinite(nonlinearities.StallForceKn) && rig?.Drive is null),
        ];
        foreach (var (key, _) in keys.Where(each => each.Idle))
            root.Refuse($"press.{key.Name}", "has nothing to act on; give the rig `drive_stiffness_kn_mm` and `ram_mass_kg`");
    }

    private static Key<double> Amount(string name, double most, string description) => Key.WithDefault(name, Shape.Number(0, most), 0, description);
}
