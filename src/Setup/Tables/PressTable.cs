using Stressloop.Config;
using Stressloop.Plant;

namespace Stressloop.Setup.Tables;

/// <param name="Rig">The watchdog and the noise.</param>
/// <param name="StartOffset">A linear specimen's deviation at the start when the config gives none, as a fraction of the target.</param>
/// <param name="Forming">A metal specimen.</param>
public sealed record PressSettings(SimulatedRigOptions Rig, double StartOffset, FormingPressSettings Forming)
{
    /// <summary>The simulated press as it really is; null if it is what the design is told.</summary>
    public required RigModel? Model { get; init; }

    public required Nonlinearities Nonlinearities { get; init; }

    /// <summary>The model that takes the place of the built-in mechanics and specimen; null for none.</summary>
    public FmuSettings? Fmu { get; init; }

    internal SensorErrors? Sensors { get; init; }

    /// <summary>With the sensors' nonlinearities as stresses on a specimen of this area.</summary>
    internal PressSettings On(double areaMm2) => this with { Rig = Sensors?.AddedTo(Rig, areaMm2) ?? Rig, Sensors = null };
}

/// <summary>The <c>[press]</c> table.</summary>
internal static class PressTable
{
    private static readonly SimulatedRigOptions Defaults = new();

    private static readonly Key<double> HeartbeatTimeout = Key.WithDefault(
        "heartbeat_timeout_ms",
        Shape.Above(0, 60_000),
        Defaults.HeartbeatTimeoutMs,
        "The press stops when the heartbeat stands still for this long, and at least two cycles.");

    private static readonly Key<double> StressNoise = Key.WithDefault(
        "stress_noise_mpa", Shape.Number(0, 1e4), 0, "The RMS white noise on each stress reading.");

    private static readonly Key<double> PositionNoise = Key.WithDefault(
        "position_noise_mm", Shape.Number(0, 1e3), 0, "The RMS white noise on each position reading.");

    private static readonly Key<int> Seed = Key.WithDefault("seed", Shape.Whole(0, int.MaxValue), Defaults.Seed, "The same seed gives the same noise.");

    private static readonly Key<double> StartOffset = Key.WithDefault(
        "start_offset_percent",
        Shape.Number(-100, 100),
        -5,
        "How far from the target a linear specimen starts, unless [simulation] says.");

    private static readonly Key<RigSettings?> Model = Key.Optional(
        "rig", RigTable.Keys, "The simulated press as it really is, unknown to the design. Absent: as [rig] says.");

    public static Key<PressSettings> Root { get; } = Key.Defaulted(
        "press",
        Shape.Table(
            [HeartbeatTimeout, StressNoise, PositionNoise, Seed, StartOffset, .. FormingPressKeys.All, .. NonlinearityKeys.All, Model, .. FmuKeys.All],
            Build,
            FmuKeys.BelongToAnFmu),
        "The simulated press.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [FitsTheRig];

    private static PressSettings Build(Table t) => new(
        new SimulatedRigOptions(t.Get(HeartbeatTimeout), t.Get(StressNoise), t.Get(PositionNoise), t.Get(Seed)),
        t.Get(StartOffset) / 100,
        FormingPressKeys.Read(t))
    {
        Model = t.Get(Model)?.Model,
        Nonlinearities = NonlinearityKeys.Mechanics(t),
        Sensors = NonlinearityKeys.Sensors(t),
        Fmu = FmuKeys.Read(t),
    };

    private static void FitsTheRig(Table root)
    {
        var (press, rig) = (root.Get(Root), root.Get(RigTable.Root)?.Model);
        NonlinearityKeys.HaveSomethingToActOn(root, press.Nonlinearities, press.Model ?? rig);
        if (press.Model is { } own && rig is not null && own.Driven != rig.Driven)
            root.Refuse("press.rig.driven", $"is not the end that the controller drives; write \"{$"{rig.Driven}".ToLowerInvariant()}\"");
    }
}
