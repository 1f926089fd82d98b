using Stressloop.Config;
using Stressloop.Method;
using Stressloop.Setup.Tables;

namespace Stressloop.Systems.Files;

/// <summary>A named random quantity: a field if it has a kernel, otherwise one number for all arcs.</summary>
public sealed record RandomQuantity(double Mean, double Std, Kernel? Kernel, int Germs, IReadOnlyList<Measurement> Measurements);

/// <summary>A system file's <c>[random.NAME]</c> tables.</summary>
internal static class RandomQuantityTable
{
    private static readonly Shape<double> Any = Shape.Number(-1e15, 1e15);
    private static readonly Key<double> Mean = Key.Required("mean", Any, "The mean, before any measurement.", "1.4");
    private static readonly Key<double> Std = Key.Required(
        "std", Shape.Number(0, 1e15), "The standard deviation, before any measurement.", "0.1");

    private static readonly Key<double?> Correlation = Key.OptionalValue(
        "correlation",
        Shape.Number(1e-9, 1e15),
        "The correlation length, which makes it a field in x. Absent: one number, with one germ.",
        "300");

    private static readonly Key<double> At = Key.Required("at", Shape.Number(0, 1e15), "The place x.", "0");
    private static readonly Key<double> Value = Key.Required("value", Any, "The value measured there.", "1.3");

    private static readonly Key<IReadOnlyList<Measurement>> Measurements = ExpansionKeys.Measurements(At, Value);

    public static Key<IReadOnlyDictionary<string, RandomQuantity>> Root { get; } = Key.WithDefault(
        "random",
        Shape.Map(Shape.Table(
            [Mean, Std, Correlation, ExpansionKeys.Kind, ExpansionKeys.Smoothness, ExpansionKeys.Terms, Measurements],
            Build,
            ExpansionKeys.SmoothnessGoesWithMatern,
            t => ExpansionKeys.MeasurementsAreApart(t, Measurements),
            FieldIsComplete)),
        new Dictionary<string, RandomQuantity>(),
        "Independent random quantities, by the names that formulas use. They take their germs in the order written.");

    private static RandomQuantity Build(Table t) => t.Get(Correlation) is { } length
        ? new(t.Get(Mean), t.Get(Std), ExpansionKeys.KernelOf(t, length), t.Get(ExpansionKeys.Terms), t.Get(Measurements))
        : new(t.Get(Mean), t.Get(Std), null, 1, []);

    private static void FieldIsComplete(Table t)
    {
        if (t.Get(Correlation) is null
            && new Key[] { ExpansionKeys.Kind, ExpansionKeys.Terms, Measurements }.FirstOrDefault(t.Has) is { } orphan)
            t.Refuse(
                Correlation, $"is missing, and `{orphan.Name}` describes a field; add its correlation length, such as `correlation = 300`");
    }
}
