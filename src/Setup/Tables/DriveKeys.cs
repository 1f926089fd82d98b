using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Setup.Tables;

/// <summary>The keys of <c>[rig]</c> that describe a real drive and its ram.</summary>
internal static class DriveKeys
{
    private static readonly Key<Ends?> Gain = Key.OptionalValue(
        "velocity_gain", ControlTable.Pair(Shape.Number(0.01, 100)),
        "Real over commanded velocity in free air when loading, left and right. The controller compensates it. Absent: 1.", "[1.1, 1]");

    private static readonly Key<Ends?> ReturnGain = Key.OptionalValue(
        "return_velocity_gain", ControlTable.Pair(Shape.Number(0.01, 100)),
        "The same when backing off, as on a differential cylinder. Absent: as when loading.", "[0.7, 1]");

    private static readonly Key<Ends?> Null = Key.OptionalValue(
        "null_mm_s", ControlTable.Pair(Shape.Number(-1e3, 1e3)),
        "The command at which each ram stands still. The controller adds it. Absent: 0.", "[-0.4, 0]");

    private static readonly Key<Ends?> DeadBand = Key.OptionalValue(
        "dead_band_mm_s", ControlTable.Pair(Shape.Number(0, 1e3)),
        "A valve's overlap: how far from the null a command must be to move the ram. The controller jumps 80 % of it. Absent: 0.", "[0.2, 0]");

    private static readonly Key<double?> Frequency = Key.OptionalValue(
        "drive_frequency_hz", Shape.Number(0.1, 2e4), "The natural frequency of the valve or of the motor's velocity loop. Absent: at once.", "120");

    private static readonly Key<double> DampingRatio = Key.WithDefault("drive_damping_ratio", Shape.Number(0.02, 5), 0.7, "Its damping.");

    private static readonly Key<double?> PositionLoop = Key.OptionalValue(
        "position_loop_per_s", Shape.Above(0, 2e4),
        "The gain of the drive's own position loop, which hides null and dead band. Absent: none.", "100");

    private static readonly Key<double> FeedForward = Key.WithDefault(
        "position_feed_forward", Shape.Number(0, 3), 1, "The share of the command that this loop passes straight to the valve.");

    private static readonly Key<double?> Stiffness = Key.OptionalValue(
        "drive_stiffness_kn_mm", Shape.Above(0, 1e7), "The oil column, or screw and nut, between drive and ram. Absent: rigid.", "140");

    private static readonly Key<double?> Mass = Key.OptionalValue(
        "ram_mass_kg", Shape.Number(1e-3, 1e8), "All that moves with the ram. It resonates on the drive's stiffness.", "200");

    private static readonly Key<double> RamDamping = Key.WithDefault(
        "ram_damping_kn_s_m", Shape.Number(0, 1e7), 0, "The viscous drag on the ram, without friction.");

    private static readonly Key<double> Leakage = Key.WithDefault(
        "leakage_mm_s_per_kn", Shape.Number(0, 100), 0, "The velocity that is lost past the piston under load.");

    private static readonly Key<bool> AtMotor = Key.WithDefault(
        "position_at_motor", Shape.Flag, false, "Whether the position is read before the drive's stiffness, as by a motor's encoder.");

    private static readonly Key<double> GainTolerance = RigTable.Tolerance("velocity_gain");
    private static readonly Key<double> FrequencyTolerance = RigTable.Tolerance("drive_frequency");
    private static readonly Key<double> DampingTolerance = RigTable.Tolerance("drive_damping");
    private static readonly Key<double> StiffnessTolerance = RigTable.Tolerance("drive_stiffness");
    private static readonly Key<double> LeakageTolerance = RigTable.Tolerance("leakage");
    private static readonly Key<double> MassTolerance = RigTable.Tolerance("ram_mass");
    private static readonly Key<double> RamDampingTolerance = RigTable.Tolerance("ram_damping");

    public static IReadOnlyList<Key> All { get; } =
    [
        Gain, ReturnGain, Null, DeadBand, Frequency, DampingRatio, PositionLoop, FeedForward, Stiffness, Mass, RamDamping, Leakage, AtMotor,
        GainTolerance, FrequencyTolerance, DampingTolerance, StiffnessTolerance, LeakageTolerance, MassTolerance, RamDampingTolerance,
    ];

    /// <summary>Null if none of the keys is given.</summary>
    public static Drive? Read(Table t) => !All.Any(t.Has) ? null : new Drive
    {
        VelocityGain = t.Get(Gain) ?? Ends.Both(1),
        ReturnVelocityGain = t.Get(ReturnGain),
        NullMmS = t.Get(Null) ?? Ends.Zero,
        DeadBandMmS = t.Get(DeadBand) ?? Ends.Zero,
        FrequencyHz = t.Get(Frequency) ?? 0,
        DampingRatio = t.Get(DampingRatio),
        PositionLoopPerS = t.Get(PositionLoop) ?? 0,
        FeedForward = t.Get(FeedForward),
        Ram = (t.Get(Stiffness), t.Get(Mass)) is ({ } stiffness, { } mass)
            ? new SprungRam(stiffness, mass, t.Get(RamDamping), t.Get(Leakage), t.Get(AtMotor))
            : null,
    };

    public static RigTolerance Widen(Table t, RigTolerance tolerance) => tolerance with
    {
        VelocityGain = t.Get(GainTolerance) / 100,
        DriveFrequency = t.Get(FrequencyTolerance) / 100,
        DriveDamping = t.Get(DampingTolerance) / 100,
        DriveStiffness = t.Get(StiffnessTolerance) / 100,
        Leakage = t.Get(LeakageTolerance) / 100,
        RamMass = t.Get(MassTolerance) / 100,
        RamDamping = t.Get(RamDampingTolerance) / 100,
    };

    /// <summary>A key that describes a part does nothing without that part.</summary>
    public static void PartsAreWhole(Table t)
    {
        (Key Part, Key[] Details)[] parts =
        [
            (Frequency, [DampingRatio, FrequencyTolerance, DampingTolerance]),
            (PositionLoop, [FeedForward]),
            (Stiffness, [Mass, RamDamping, Leakage, AtMotor, StiffnessTolerance, LeakageTolerance, MassTolerance, RamDampingTolerance]),
            (Mass, [Stiffness]),
        ];
        foreach (var (part, details) in parts.Where(each => !t.Has(each.Part)))
        {
            foreach (var detail in details.Where(t.Has))
                t.Refuse(detail, $"needs `{part.Name}` beside it; add that, or remove this");
        }
    }

    /// <summary>The keys and values that <see cref="Read"/> and <see cref="Widen"/> turn into these, without those at their defaults.</summary>
    public static IEnumerable<(Key Key, object Value)> Write(Drive drive, RigTolerance tolerance)
    {
        yield return (Gain, drive.VelocityGain);
        if (drive.ReturnVelocityGain is { } back)
            yield return (ReturnGain, back);
        yield return (Null, drive.NullMmS);
        yield return (DeadBand, drive.DeadBandMmS);
        (bool Present, Key Key, object Value)[] rest =
        [
            (drive.FrequencyHz > 0, Frequency, drive.FrequencyHz),
            (drive.FrequencyHz > 0, DampingRatio, drive.DampingRatio),
            (drive.PositionLoopPerS > 0, PositionLoop, drive.PositionLoopPerS),
            (drive.PositionLoopPerS > 0, FeedForward, drive.FeedForward),
            (drive.Ram is not null, Stiffness, drive.Ram?.DriveStiffnessKnMm ?? 0),
            (drive.Ram is not null, Mass, drive.Ram?.MassKg ?? 0),
            (drive.Ram is not null, RamDamping, drive.Ram?.DampingKnSM ?? 0),
            (drive.Ram?.LeakageMmSPerKn > 0, Leakage, drive.Ram?.LeakageMmSPerKn ?? 0),
            (drive.Ram is { PositionAtMotor: true }, AtMotor, true),
            (tolerance.VelocityGain > 0, GainTolerance, 100 * tolerance.VelocityGain),
            (tolerance.DriveFrequency > 0 && drive.FrequencyHz > 0, FrequencyTolerance, 100 * tolerance.DriveFrequency),
            (tolerance.RamMass > 0, MassTolerance, 100 * tolerance.RamMass),
        ];
        foreach (var (_, key, value) in rest.Where(each => each.Present))
            yield return (key, value);
    }
}
