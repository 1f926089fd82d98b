using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Plant.Forming;

namespace Stressloop.Setup.Tables;

/// <summary>The <c>[extensometer]</c> table.</summary>
internal static class ExtensometerTable
{
    private const double UsualLagMs = 1;

    private static readonly Key<double?> Gauge = Key.OptionalValue(
        "gauge_length_mm", Shape.Number(0.01, 1e6), "The length between its knife edges. Absent: the specimen's length.", "10");

    private static readonly Key<double> Lag = Key.WithDefault(
        "lag_ms", Shape.Number(0, 1e4), UsualLagMs, "First-order lag from the specimen's length to the reading.");

    public static Key<Given?> Root { get; } = Key.Optional(
        "extensometer",
        Shape.Table([Gauge, Lag], t => new Given(t.Get(Gauge), t.Get(Lag))),
        "The sensor on which strain is controlled. Binding `extension_mm` implies it. Absent: strain comes from the travel.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    public static IEnumerable<Action<Table>> Rules => [FitsSpecimenAndWiring];

    public static Extensometer? Read(Table root)
    {
        var given = root.Get(Root) ?? (HalTable.Binds(root, Accessory.Extension) ? new Given(null, UsualLagMs) : null);
        return given is null || !MaterialTable.IsMetal(root)
            ? null
            : new Extensometer(root.Get(SpecimenTable.Root).Bar.LengthMm / given.GaugeMm ?? 1, given.LagMs / 1e3);
    }

    private static void FitsSpecimenAndWiring(Table root)
    {
        if (root.Get(Root) is not { } given)
            return;
        if (!MaterialTable.IsMetal(root))
            root.Refuse(Root, "is for a metal, since no step controls the strain of a linear material; remove it");
        if (given.GaugeMm > root.Get(SpecimenTable.Root).Bar.LengthMm)
            root.Refuse($"{Root.Name}.{Gauge.Name}", "is longer than the specimen; check it against `specimen.length_mm`");
        if (root.Has(HalTable.Root) && !HalTable.Binds(root, Accessory.Extension))
            root.Refuse(Root, "has no signal; bind `extension_mm` under [hal.signals], or remove this table");
    }

    internal sealed record Given(double? GaugeMm, double LagMs);
}
