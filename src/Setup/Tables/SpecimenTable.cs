using Stressloop.Config;
using Stressloop.Plant;
using Stressloop.Setup.Tables.Materials;

namespace Stressloop.Setup.Tables;

/// <summary>What a lab notes of a specimen beside its size and elasticity.</summary>
/// <param name="Id">Its name.</param>
/// <param name="Batch">The list that it came from.</param>
/// <param name="DieFriction">Coulomb's μ.</param>
/// <param name="TemperatureC">As asked for.</param>
/// <param name="HeatCapacityJCm3K">Density times specific heat.</param>
public sealed record SpecimenLabel(string? Id, string? Batch, double DieFriction, double? TemperatureC, double HeatCapacityJCm3K)
{
    /// <summary>The user's own, for the result; null without any.</summary>
    public IReadOnlyDictionary<string, string>? Notes { get; init; }

    /// <summary>Of its batch list, down to its row.</summary>
    public string? ListDigest { get; init; }
}

/// <summary>The <c>[specimen]</c> table.</summary>
internal static class SpecimenTable
{
    private const int LongestId = 200;

    private static readonly Shape<string> Name = Shape.Text.Select(
        text => text.Length <= LongestId ? text : throw new FormatException($"is longer than {LongestId} characters; shorten it"));

    private static readonly Shape<double> Size = Shape.Number(0.012, 1e4);

    private static readonly Key<double> Length = Key.Required("length_mm", Shape.Number(0.01, 1e6), "Length along the load.", "15");

    private static readonly Key<double?> Area = Key.OptionalValue(
        "area_mm2", Shape.Number(1e-4, 1e8), "Initial cross-section. Give this, a diameter, or a width and a thickness.", "78.54");

    private static readonly Key<double?> Diameter = Key.OptionalValue("diameter_mm", Size, "Of a cylinder.", "10");
    private static readonly Key<double?> Width = Key.OptionalValue("width_mm", Size, "Of a flat specimen.", "12.5");
    private static readonly Key<double?> Thickness = Key.OptionalValue("thickness_mm", Size, "Of a flat specimen.", "2");

    private static readonly Key<double> Modulus = Key.Required(
        "modulus_mpa", Shape.Number(1e-3, 1e7), "Elastic modulus E at the forming temperature.", "100000");

    private static readonly Key<double> Density = Key.Required("density_kg_m3", Shape.Number(1, 1e9), "Density ρ.", "7600");
    private static readonly Key[] SegmentKeys = [Length, Area, Diameter, Width, Thickness, Modulus, Density];

    private static readonly Key<IReadOnlyList<BarSegment>> Steps = Key.WithDefault(
        "steps",
        Shape.List(Shape.Table(SegmentKeys, Segment, OneCrossSection), 0, 7),
        [],
        "A stepped specimen's further segments, left to right. Stress is force over the first area.");

    private static readonly Key<string?> Id = Key.Optional(
        "id", Name, "Its name in results. It is then not formed twice, unless forced.", "\"A-1\"");

    private static readonly Key<string?> Batch = Key.Optional(
        "batch", Name, "Its results share a plot and a workbook. `ctl next` gives its list's name.", "\"monday\"");

    private static readonly Key<IReadOnlyDictionary<string, string>?> Notes = Key.Optional(
        "notes", Shape.Map(Shape.Text), "Kept with the result. A batch list's own columns go here.", "{ heat = \"H4471\" }");

    private static readonly Key<string?> ListDigest = Key.Optional(
        "list_digest", Name, "Set by `ctl next`, which knows its list again by it.", "\"9f2c41d07be35a68\"");

    private static readonly Key<double> Friction = Key.WithDefault(
        "die_friction", Shape.Number(0, 0.577), 0, "Coulomb's μ between a metal in compression and the dies. Results are corrected for it.");

    private static readonly Key<double?> Temperature = Key.OptionalValue(
        "temperature_c", FormingTemperature.Celsius, "The test's temperature, for its result. Absent: that of [material].", "1100");

    private static readonly Key<double> HeatCapacity = Key.WithDefault(
        "heat_capacity_j_cm3_k", Shape.Number(0.5, 10), 3.6,
        "Density times specific heat, for the heat of forming; 4.9 for hot steel.");

    public static Key<Whole> Root { get; } = Key.Required(
        "specimen", Shape.Table([.. SegmentKeys, Steps, Id, Batch, Notes, ListDigest, Friction, Temperature, HeatCapacity], Build, OneCrossSection),
        "The specimen's size and elasticity.");

    /// <summary>The keys of which each gives the cross-section, or half of it.</summary>
    public static IEnumerable<string> CrossSectionKeys => [Area.Name, Diameter.Name, Width.Name, Thickness.Name];

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    public static IEnumerable<Action<Table>> Rules => [OneTemperature];

    private static Whole Build(Table t) => new(
        new Bar([Segment(t), .. t.Get(Steps)]),
        new SpecimenLabel(t.Get(Id), t.Get(Batch), t.Get(Friction), t.Get(Temperature), t.Get(HeatCapacity))
        {
            Notes = t.Get(Notes),
            ListDigest = t.Get(ListDigest),
        });

    private static BarSegment Segment(Table t)
    {
        double? area = t.Get(Area) ?? (Math.PI / 4 * t.Get(Diameter) * t.Get(Diameter)) ?? (t.Get(Width) * t.Get(Thickness));
        return new BarSegment(t.Get(Length), area!.Value, t.Get(Modulus), t.Get(Density));
    }

    private static void OneCrossSection(Table t)
    {
        var given = new[] { Area, Diameter, Width, Thickness }.Where(key => t.Get(key) is not null).ToList();
        if (given.Count == 0)
            t.Refuse(Area, "is missing; add `area_mm2 = 78.54`, or `diameter_mm`, or `width_mm` and `thickness_mm`");
        else if (given is [var half] && (half == Width || half == Thickness))
            t.Refuse(half == Width ? Thickness : Width, $"is missing; a flat specimen needs it beside `{half.Name}`");
        else if (given.Count > 1 && given[0] != Width)
            t.Refuse(given[1], $"says the same as `{given[0].Name}`; keep one of them");
    }

    private static void OneTemperature(Table root)
    {
        if (root.Get(Root).Label.TemperatureC is { } own && root.Get(MaterialTable.Root)?.TemperatureC is { } formed && own != formed)
            root.Refuse("specimen.temperature_c", FormattableString.Invariant($"is not `material.temperature_c` ({formed}); keep one of them"));
    }

    internal sealed record Whole(Bar Bar, SpecimenLabel Label);
}
