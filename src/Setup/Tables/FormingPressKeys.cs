using Stressloop.Config;
using Stressloop.Setup.Tables.Materials;

namespace Stressloop.Setup.Tables;

/// <summary>How the simulated metal specimen differs from what the design expects. The design never reads this.</summary>
public sealed record FormingPressSettings(double? GapMm, double FlowStressScale, double? FractureStrain, MaterialSettings? Material, PressHeatSettings? Heat)
{
    public bool Grips { get; init; }

    /// <summary>The share by which the middle of the specimen is weaker than the rest.</summary>
    public double WeakSpot { get; init; }

    /// <summary>Null for a metal that does not recover.</summary>
    public double? RecoveryHalfTimeS { get; init; }
}

/// <summary>The keys of <c>[press]</c> that concern a metal specimen.</summary>
internal static class FormingPressKeys
{
    private static readonly Key<double?> Gap = Key.OptionalValue(
        "gap_mm",
        Shape.Number(0, 1e4),
        "The free travel before the rams meet a metal. Absent: as the recipe expects.",
        "1.2");

    private static readonly Key<bool> Grips = Key.WithDefault(
        "grips", Shape.Flag, false, "Whether a metal is held in grips, which can load it the other way.");

    private static readonly Key<double> Scale = Key.WithDefault(
        "flow_stress_scale",
        Shape.Number(0.1, 10),
        1,
        "A metal's flow stress relative to [material]; 1.1 is 10 % harder.");

    private static readonly Key<double?> Fracture = Key.OptionalValue(
        "fracture_strain",
        Shape.Above(0, 10),
        "The local true strain at which a metal breaks. Absent: never.",
        "0.6");

    private static readonly Key<double> WeakSpot = Key.WithDefault(
        "weak_spot_percent", Shape.Number(0, 50), 0, "How much weaker an eighth of a metal is. It necks there in tension.");

    private static readonly Key<double?> Recovery = Key.OptionalValue(
        "recovery_half_time_s",
        Shape.Number(1e-3, 1e7),
        "The time without load in which a metal forgets half of its strain. Absent: never.",
        "2");

    private static readonly Key<MaterialSettings?> Material = Key.Optional(
        "material",
        MaterialTable.Models.Select(material => material.Flow is null ? throw new FormatException("is linear; choose a metal's model") : material),
        "How the simulated metal really flows, unknown to the design. Absent: as [material] says.");

    public static IReadOnlyList<Key> All { get; } = [Gap, Grips, Scale, Fracture, WeakSpot, Recovery, Material, PressHeatSettings.Root];

    public static FormingPressSettings Read(Table press) =>
        new(press.Get(Gap), press.Get(Scale), press.Get(Fracture), press.Get(Material), press.Get(PressHeatSettings.Root))
        {
            Grips = press.Get(Grips),
            WeakSpot = press.Get(WeakSpot) / 100,
            RecoveryHalfTimeS = press.Get(Recovery),
        };
}
