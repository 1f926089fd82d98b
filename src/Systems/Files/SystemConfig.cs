using Stressloop.Config;
using Stressloop.Method;
using Stressloop.Setup.Tables;
using Shapes = Stressloop.Config.Shape;

namespace Stressloop.Systems.Files;

public sealed record ChaosSettings(Germ Germ, int Degree, IndexSet IndexSet);

/// <param name="Gain">The value of <c>gain</c>; null when it is designed, or not read.</param>
/// <param name="GainRange">The gentlest and the strongest gain to design from; null when none is designed.</param>
/// <param name="MuHatPerS">Theorem 1's μ̂; null to optimise it.</param>
public sealed record SystemControl(double? Gain, IReadOnlyList<double>? GainRange, double? MuHatPerS);

/// <summary>A system file, validated completely: a network of general 2 × 2 balance laws with ideal ends. Time is in seconds.</summary>
public sealed record SystemConfig(
    string Path,
    IReadOnlyList<string> Variables,
    ChaosSettings Chaos,
    IReadOnlyDictionary<string, RandomQuantity> Random,
    IReadOnlyDictionary<string, Formula> Values,
    IReadOnlyList<ArcSettings> Arcs,
    BoundarySettings Boundary,
    SystemControl Control,
    (int Cells, double Cfl) Grid)
{
    private const int MaxGerms = 64;

    private static readonly Key<int> FormatKey = Key.Required("format", Shapes.Whole(1, 1), "The layout's version.", "1");

    private static readonly Key<IReadOnlyList<string>> VariablesKey = Key.WithDefault(
        "variables",
        Shapes.List(Shapes.Text, 2, 2),
        ["first variable", "second variable"],
        "What reports and plots call the two variables.");

    private static readonly Key<ChaosSettings> ChaosKey = Key.Defaulted(
        "chaos",
        Shapes.Table(
            [ExpansionKeys.Distribution, ExpansionKeys.GammaShape, ExpansionKeys.Degree, ExpansionKeys.Indices],
            t => new ChaosSettings(ExpansionKeys.GermOf(t), t.Get(ExpansionKeys.Degree), t.Get(ExpansionKeys.Indices)),
            ExpansionKeys.ShapeGoesWithGamma),
        "The germs' distribution and the polynomial basis.");

    private static readonly Key<IReadOnlyDictionary<string, Formula>> ValuesKey = Key.WithDefault(
        "values",
        Shapes.Map(Formula.Shape),
        new Dictionary<string, Formula>(),
        "Named formulas. Each may read x, the random quantities and those above it.");

    private static readonly Key<double?> GainKey = Key.OptionalValue(
        "gain", Shapes.Number(-1e12, 1e12), "The value of `gain` in the boundary.", "0.5");

    private static readonly Key<IReadOnlyList<double>?> RangeKey = Key.Optional(
        "gain_range",
        Shapes.List(Shapes.Number(-1e12, 1e12), 2, 2),
        "To have `gain` designed: its gentlest value, then its strongest.",
        "[1, 0]");

    private static readonly Key<double?> MuHatKey = Key.OptionalValue(
        "mu_hat_per_s", Shapes.Above(0, 1e9), "Theorem 1's μ̂; one arc then has h = 1. When absent, both are optimised.", "0.25");

    private static readonly Key<SystemControl> ControlKey = Key.Defaulted(
        "control",
        Shapes.Table([GainKey, RangeKey, MuHatKey], t => new SystemControl(t.Get(GainKey), t.Get(RangeKey), t.Get(MuHatKey))),
        "The gain, or the range to design it from.");

    private static readonly Key<(int, double)> GridKey = Key.Defaulted(
        "simulation",
        Shapes.Table([SimulationTable.Cells, SimulationTable.Cfl], t => (t.Get(SimulationTable.Cells), t.Get(SimulationTable.Cfl))),
        "The paper's scheme. The arcs share the cells in proportion to their transit times.");

    public static TableShape<SystemConfig> Shape { get; } = Shapes.Table(
        [
            FormatKey, VariablesKey, ChaosKey, RandomQuantityTable.Root, ValuesKey,
            NetworkTables.Arcs, NetworkTables.Boundary, ControlKey, GridKey,
        ],
        t => new SystemConfig(
            t.File, t.Get(VariablesKey), t.Get(ChaosKey), t.Get(RandomQuantityTable.Root), t.Get(ValuesKey),
            t.Get(NetworkTables.Arcs), t.Get(NetworkTables.Boundary), t.Get(ControlKey), t.Get(GridKey)),
        NetworkTables.MatricesFitTheArcs,
        FormulasMakeSense,
        MeasurementsAreOnTheArcs,
        BasisFits,
        EveryArcHasACell);

    /// <summary>Whether the text is a system file, and not a rig's.</summary>
    public static bool Describes(string text) =>
        ConfigFile.HasKey(text, NetworkTables.Arcs.Name) || ConfigFile.HasKey(text, NetworkTables.Boundary.Name);

    /// <exception cref="InputException">The file cannot be read, or has problems.</exception>
    public static SystemConfig Load(string path) => ConfigFile.Load(path, Shape);

    /// <summary>The largest x on any arc, to which every field extends.</summary>
    internal static double Reach(IReadOnlyList<ArcSettings> arcs) => arcs.Max(arc => arc.Start + arc.Length);

    private static void FormulasMakeSense(Table root)
    {
        var names = new NameRules(root, ValuesKey);
        names.CheckArcs();
        bool needed = names.CheckBoundary();
        var control = root.Get(ControlKey);
        string gain = $"{ControlKey.Name}.{GainKey.Name}", range = $"{ControlKey.Name}.{RangeKey.Name}";
        if (control is { Gain: not null, GainRange: not null })
            root.Refuse(range, $"is for designing the gain, which `{GainKey.Name}` gives; keep one of them");
        else if (needed && control is { Gain: null, GainRange: null })
            root.Refuse(
                gain, $"is missing, and the boundary reads it; add it, or `{RangeKey.Name} = [gentlest, strongest]` to have it designed");
        else if (!needed && control is not { Gain: null, GainRange: null })
            root.Refuse(
                control.Gain is null ? range : gain, $"has no effect; write `{NameRules.Gain}` in the boundary's matrix, or remove this");
    }

    private static void MeasurementsAreOnTheArcs(Table root)
    {
        double reach = Reach(root.Get(NetworkTables.Arcs));
        foreach (var (name, _) in root.Get(RandomQuantityTable.Root).Where(each => each.Value.Measurements.Any(m => m.Position > reach)))
            root.Refuse(
                $"random.{name}.measurements", FormattableString.Invariant($"has a place beyond the arcs; write places from 0 to {reach}"));
    }

    private static void BasisFits(Table root)
    {
        var (germs, chaos) = (root.Get(RandomQuantityTable.Root).Values.Sum(quantity => quantity.Germs), root.Get(ChaosKey));
        if (germs > MaxGerms)
            root.Refuse(RandomQuantityTable.Root, $"has {germs} germs in all; use fewer quantities or terms, {MaxGerms} at most");
        else if (ExpansionKeys.BasisProblem(germs, chaos.Degree, chaos.IndexSet) is { } problem)
            root.Refuse($"{ChaosKey.Name}.{ExpansionKeys.Degree.Name}", problem);
    }

    private static void EveryArcHasACell(Table root)
    {
        if (root.Get(NetworkTables.Arcs).Count is var arcs && root.Get(GridKey).Item1 < arcs)
            root.Refuse($"{GridKey.Name}.{SimulationTable.Cells.Name}", $"must give each arc a cell; write {arcs} or more");
    }
}
