using Stressloop.Config;
using Stressloop.Plant;

namespace Stressloop.Setup.Tables;

/// <summary>The <c>[specimen]</c> table.</summary>
internal static class SpecimenTable
{
    private static readonly Key<double> Length = Key.Required("length_mm", Shape.Number(0.01, 1e6), "Length along the load.", "15");
    private static readonly Key<double> Area = Key.Required("area_mm2", Shape.Number(1e-4, 1e8), "Initial cross-section.", "78.54");

    private static readonly Key<double> Modulus = Key.Required(
        "modulus_mpa", Shape.Number(1e-3, 1e7), "Elastic modulus E at the forming temperature.", "100000");

    private static readonly Key<double> Density = Key.Required("density_kg_m3", Shape.Number(1, 1e9), "Density ρ.", "7600");
    private static readonly Key[] SegmentKeys = [Length, Area, Modulus, Density];

    private static readonly Key<IReadOnlyList<BarSegment>> Steps = Key.WithDefault(
        "steps",
        Shape.List(Shape.Table(SegmentKeys, Segment), 0, 7),
        [],
        "Further segments of a stepped specimen, left to right after the one above. Stress is always force over the first area.");

    public static Key<Bar> Root { get; } = Key.Required(
        "specimen", Shape.Table([.. SegmentKeys, Steps], t => new Bar([Segment(t), .. t.Get(Steps)])), "The specimen's size and elasticity.");

    private static BarSegment Segment(Table t) => new(t.Get(Length), t.Get(Area), t.Get(Modulus), t.Get(Density));
}
