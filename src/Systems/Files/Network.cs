using Stressloop.Config;
using Stressloop.Method;

namespace Stressloop.Systems.Files;

/// <summary>What a system file describes, built as objects of the method.</summary>
public sealed class Network
{
    private readonly Dictionary<string, RandomField> fields;

    /// <exception cref="MethodException">The law is not hyperbolic, or is too large.</exception>
    public Network(SystemConfig config)
    {
        Config = config;
        double reach = SystemConfig.Reach(config.Arcs);
        fields = config.Random.Where(each => each.Value.Kernel is not null).ToDictionary(
            each => each.Key,
            each => new RandomField(reach, each.Value.Mean, each.Value.Std, each.Value.Kernel!, each.Value.Germs, each.Value.Measurements));
        var basis = new ChaosBasis(
            config.Chaos.Germ, config.Random.Values.Sum(each => each.Germs), config.Chaos.Degree, config.Chaos.IndexSet);
        System = new GalerkinSystem(basis, [.. config.Arcs.Select(Build)]);
    }

    public SystemConfig Config { get; }

    public GalerkinSystem System { get; }

    /// <summary>The least share of its variance that any field's terms explain.</summary>
    public double ExplainedVariance => fields.Values.Select(each => each.ExplainedVariance).DefaultIfEmpty(1).Min();

    /// <exception cref="InputException">An entry is not finite at this gain.</exception>
    public Boundary BoundaryAt(double gain)
    {
        var (scope, boundary) = (Scope(0, gain), Config.Boundary);
        foreach (var (path, _) in NetworkTables.FormulasOf(boundary).Where(entry => !double.IsFinite(entry.Formula.In(scope).Value(0))))
            throw new InputException(
                FormattableString.Invariant($"{Config.Path}: {path}: is not finite with gain = {gain}; change the formula or the gain"));
        double[,] Numbers(IReadOnlyList<IReadOnlyList<Formula>> rows) => Grid(rows, formula => formula.In(scope).Value(0));
        return boundary.Variables == BoundaryVariables.Riemann
            ? Boundary.Riemann(Numbers(boundary.Matrix))
            : Boundary.Physical(Numbers(boundary.Matrix), boundary.FirstMatrix is { } first ? Numbers(first) : null);
    }

    /// <summary>The file's gain, or the one designed from its range, with what Theorem 1 says of it.</summary>
    public GainDesign Design(StabilityTheorem theorem)
    {
        var (given, range, muHat) = Config.Control;
        if (range is not null)
            return theorem.Design(BoundaryAt, range[0], range[1], muHat);
        var boundary = BoundaryAt(given ?? 0);
        return new GainDesign(given ?? double.NaN, boundary, theorem.Judge(boundary, muHat));
    }

    public (Coefficient First, Coefficient Second) InitialDeviation(int arc) =>
        Pair(Config.Arcs[arc].Initial, Scope(Config.Arcs[arc].Start, 0));

    private static (Coefficient, Coefficient) Pair(IReadOnlyList<Formula>? formulas, Dictionary<string, Coefficient> scope) =>
        formulas is null ? (0, 0) : (formulas[0].In(scope), formulas[1].In(scope));

    private static T[,] Grid<T>(IReadOnlyList<IReadOnlyList<Formula>> rows, Func<Formula, T> evaluate)
    {
        var grid = new T[rows.Count, rows.Count];
        for (int i = 0; i < grid.Length; i++)
            grid[i / rows.Count, i % rows.Count] = evaluate(rows[i / rows.Count][i % rows.Count]);
        return grid;
    }

    private Arc Build(ArcSettings arc)
    {
        var scope = Scope(arc.Start, 0);
        var (first, second) = Pair(arc.Desired, scope);
        var source = arc.Source is null ? null : Grid(arc.Source, formula => formula.In(scope));
        return new Arc(arc.Length, Grid(arc.Advection, formula => formula.In(scope)), source).Holding(first, second);
    }

    private Dictionary<string, Coefficient> Scope(double start, double gain)
    {
        Dictionary<string, Coefficient> scope = new() { [NameRules.Position] = start + Coefficient.Position, [NameRules.Gain] = gain };
        int germ = 0;
        foreach (var (name, quantity) in Config.Random)
        {
            scope[name] = fields.TryGetValue(name, out var field)
                ? Coefficient.Random(field, germ, start)
                : quantity.Mean + (quantity.Std * Coefficient.Germ(germ));
            germ += quantity.Germs;
        }

        foreach (var (name, formula) in Config.Values)
            scope[name] = formula.In(scope);
        return scope;
    }
}
