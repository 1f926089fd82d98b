using Stressloop.Config;
using Stressloop.Controller;

namespace Stressloop.Setup.Tables;

/// <summary>The <c>[limits]</c> table.</summary>
internal static class LimitsTable
{
    private static readonly Key<double> Stress = Key.Required("stress_mpa", Shape.Above(0, 1e9), "Largest face stress.", "150");
    internal static readonly Key<double> Velocity = Key.Required("velocity_mm_s", Shape.Above(0, 1e9), "Largest ram velocity.", "50");

    internal static readonly Key<double> Acceleration = Key.Required(
        "acceleration_mm_s2", Shape.Above(0, 1e12), "Largest change of the commanded velocity.", "5000");

    internal static readonly Key<double> Stroke = Key.Required(
        "stroke_mm", Shape.Above(0, 1e9), "Largest distance of a ram from position zero, either way.", "12");

    public static Key<Limits?> Root { get; } = Key.Optional(
        "limits",
        Shape.Table([Stress, Velocity, Acceleration, Stroke], t => new Limits(t.Get(Stress), t.Get(Velocity), t.Get(Acceleration), t.Get(Stroke))),
        "What no command may exceed. Required for anything but the simulated press.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [TargetWithinTheLimit, DevicesNeedLimitsAndARig];

    private static void TargetWithinTheLimit(Table root)
    {
        if (MachineFile.LimitsOf(root) is { } limits && ControlTable.TargetOf(root) >= limits.StressMpa)
        {
            string limit = limits.StressMpa == root.Get(Root)?.StressMpa ? "`limits.stress_mpa`" : "the machine's force limit on this area";
            root.Refuse(ControlTable.TargetKey(root), FormattableString.Invariant(
                $"is not below {limit} ({limits.StressMpa:G6}); lower the target or raise the limit"));
        }
    }

    private static void DevicesNeedLimitsAndARig(Table root)
    {
        if (root.Has(HalTable.Root) && !root.Has(Root) && !root.Has(MachineFile.Root))
            root.Refuse(HalTable.Root, $"drives real devices, so it needs [limits], {Root.Shape.Expects}");
        if (root.Has(HalTable.Root) && !root.Has(RigTable.Root))
            root.Refuse(HalTable.Root,
                "drives real devices, so it needs [rig]; or have `stressloop commission` measure the press, and name its file with `machine`");
    }
}
