using Stressloop.Config;
using FormulaList = System.Collections.Generic.IReadOnlyList<Stressloop.Systems.Files.Formula>;

namespace Stressloop.Systems.Files;

/// <summary>One arc as written. A matrix is a list of rows; an absent source, desired state or initial deviation is zero.</summary>
public sealed record ArcSettings(
    double Length,
    double Start,
    IReadOnlyList<FormulaList> Advection,
    IReadOnlyList<FormulaList>? Source,
    FormulaList? Desired,
    FormulaList? Initial);

public enum BoundaryVariables
{
    Riemann,
    Physical,
}

public sealed record BoundarySettings(
    BoundaryVariables Variables, IReadOnlyList<FormulaList> Matrix, IReadOnlyList<FormulaList>? FirstMatrix);

/// <summary>A system file's <c>[[arcs]]</c> and <c>[boundary]</c> tables.</summary>
internal static class NetworkTables
{
    private const int MaxArcs = 12;

    private static readonly Shape<FormulaList> Pair = Shape.List(Formula.Shape, 2, 2);
    private static readonly Shape<IReadOnlyList<FormulaList>> Square = Shape.List(
        Shape.List(Formula.Shape, 2, 2 * MaxArcs), 2, 2 * MaxArcs);

    private static readonly Key<double> Length = Key.Required(
        "length", Shape.Number(1e-9, 1e12), "The arc's length, in the file's own unit.", "1000");

    private static readonly Key<double> Start = Key.WithDefault(
        "start", Shape.Number(0, 1e12), 0, "The x at which the arc begins, for formulas and fields that run through several arcs.");

    private static readonly Key<IReadOnlyList<FormulaList>> Advection = Key.Required(
        "advection", Shape.List(Pair, 2, 2), "A of ∂ₜΔy + A ∂ₓΔy = −S Δy, as two rows of formulas.", """[["0", "-1"], ["-100", "0"]]""");

    private static readonly Key<IReadOnlyList<FormulaList>?> Source = Key.Optional(
        "source", Shape.List(Pair, 2, 2), "S, in the same way. Absent: zero.", """[["0", "0"], ["0", "-1.4"]]""");

    private static readonly Key<FormulaList?> Desired = Key.Optional(
        "desired", Pair, "The desired state y* of both variables.", """["0", "70"]""");
    private static readonly Key<FormulaList?> Initial = Key.Optional(
        "initial", Pair, "Δy at the start of `simulate`.", """["0", "cos(2*pi*x)"]""");

    private static readonly Key<BoundaryVariables> Variables = Key.Required(
        "variables", Shape.Choice<BoundaryVariables>(), "Whether the conditions are on the waves or on the two variables.", "\"riemann\"");

    private static readonly Key<IReadOnlyList<FormulaList>> Matrix = Key.Required(
        "matrix",
        Square,
        "2n rows of 2n formulas, which may read `gain`: B of (R⁺(0), R⁻(L)) = B (R⁺(L), R⁻(0)), "
        + "or G of F (Δy₁(0), Δy₁(L)) = G (Δy₂(0), Δy₂(L)).",
        """[["0", "gain"], ["gain", "0"]]""");

    private static readonly Key<IReadOnlyList<FormulaList>?> FirstMatrix = Key.Optional(
        "first_matrix", Square, "F, for physical variables. Absent: the identity.", """[["1", "0"], ["0", "1"]]""");

    public static Key<IReadOnlyList<ArcSettings>> Arcs { get; } = Key.Required(
        "arcs",
        Shape.List(
            Shape.Table(
                [Length, Start, Advection, Source, Desired, Initial],
                t => new ArcSettings(t.Get(Length), t.Get(Start), t.Get(Advection), t.Get(Source), t.Get(Desired), t.Get(Initial))),
            1,
            MaxArcs),
        "The arcs of the network, which mark a system file.");

    public static Key<BoundarySettings> Boundary { get; } = Key.Required(
        "boundary",
        Shape.Table(
            [Variables, Matrix, FirstMatrix],
            t => new BoundarySettings(t.Get(Variables), t.Get(Matrix), t.Get(FirstMatrix)),
            FirstIsPhysical),
        "The junctions and the feedback.");

    /// <summary>Every formula of the arcs, with the path of its key.</summary>
    public static IEnumerable<(string Path, Formula Formula)> FormulasOf(IReadOnlyList<ArcSettings> arcs) => arcs.SelectMany((arc, index) =>
    {
        string path = $"{Arcs.Name}[{index + 1}]";
        return Rows($"{path}.{Advection.Name}", arc.Advection).Concat(Rows($"{path}.{Source.Name}", arc.Source))
            .Concat(Items($"{path}.{Desired.Name}", arc.Desired)).Concat(Items($"{path}.{Initial.Name}", arc.Initial));
    });

    /// <summary>Every formula of the boundary, with the path of its key.</summary>
    public static IEnumerable<(string Path, Formula Formula)> FormulasOf(BoundarySettings boundary) =>
        Rows($"{Boundary.Name}.{Matrix.Name}", boundary.Matrix).Concat(Rows($"{Boundary.Name}.{FirstMatrix.Name}", boundary.FirstMatrix));

    public static void MatricesFitTheArcs(Table root)
    {
        var (size, boundary) = (2 * root.Get(Arcs).Count, root.Get(Boundary));
        foreach (var (name, rows) in new[] { (Matrix.Name, boundary.Matrix), (FirstMatrix.Name, boundary.FirstMatrix) })
        {
            if (rows is not null && (rows.Count != size || rows.Any(row => row.Count != size)))
                root.Refuse(
                    $"{Boundary.Name}.{name}", $"does not fit the arcs, which have {size} ends; write {size} rows of {size} entries");
        }
    }

    private static IEnumerable<(string, Formula)> Items(string path, FormulaList? items) =>
        (items ?? []).Select((item, i) => ($"{path}[{i + 1}]", item));

    private static IEnumerable<(string, Formula)> Rows(string path, IReadOnlyList<FormulaList>? rows) =>
        (rows ?? []).SelectMany((row, i) => Items($"{path}[{i + 1}]", row));

    private static void FirstIsPhysical(Table t)
    {
        if (t.Has(FirstMatrix) && t.Get(Variables) == BoundaryVariables.Riemann)
            t.Refuse(FirstMatrix, "belongs to `variables = \"physical\"`; choose that, or remove this");
    }
}
