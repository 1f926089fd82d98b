using Stressloop.Config;
using Stressloop.Setup.Tables.Materials;

namespace Stressloop.Setup.Tables;

/// <summary>The <c>[material]</c> table.</summary>
internal static class MaterialTable
{
    private static readonly Key<double> Slope = Key.Required(
        "slope_per_s", Shape.Number(-1e7, 1e7), "The mean slope s: positive feeds a deviation, negative damps it.", "1.4");

    public static Shape<MaterialSettings> Models { get; } = Shape.Variants(
        "model",
        ("linear", Shape.Table([Slope], t => new MaterialSettings(t.Get(Slope), null))),
        ("bergstrom", BergstromKeys.Recovering),
        ("drx", BergstromKeys.Recrystallising),
        ("table", FlowTableKeys.Table));

    public static Key<MaterialSettings?> Root { get; } = Key.Optional(
        "material",
        Models,
        "How the specimen flows; `fit` writes this. Absent: an untested metal, whose stress no step may control.");

    /// <summary>An untested one counts.</summary>
    internal static bool IsMetal(Table root) => root.Get(Root) is null or { Flow: not null };
}
