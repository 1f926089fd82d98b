using Stressloop.Config;
using Stressloop.Setup.Tables.Materials;

namespace Stressloop.Setup.Tables;

/// <summary>The <c>[material]</c> table.</summary>
internal static class MaterialTable
{
    private static readonly Key<double> Slope = Key.Required(
        "slope_per_s", Shape.Number(-1e7, 1e7), "The mean slope s: positive feeds a deviation, negative damps it.", "1.4");

    public static Key<MaterialSettings> Root { get; } = Key.Required(
        "material",
        Shape.Variants(
            "model",
            ("linear", Shape.Table([Slope], t => new MaterialSettings(t.Get(Slope), null))),
            ("bergstrom", BergstromKeys.Recovering),
            ("drx", BergstromKeys.Recrystallising),
            ("table", FlowTableKeys.Table)),
        "How the specimen flows. `stressloop fit` writes this table from a lab's flow curves.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [];
}
