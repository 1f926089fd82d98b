using Stressloop.Config;
using Stressloop.Method;

namespace Stressloop.Setup.Tables;

/// <summary>What is known only statistically. <c>RandomSpecimen</c> turns it into a field and a basis.</summary>
/// <param name="Coverage">The share of specimens that the certificate must cover.</param>
/// <param name="Kernel">The field's correlation; null when there is no field.</param>
/// <param name="StdPerS">The standard deviation of a linear material's slope.</param>
/// <param name="FlowStressStd">The standard deviation of a metal's flow stress, as a fraction.</param>
/// <param name="Terms">The field's germs; 0 when there is no field.</param>
/// <param name="Measurements">Slopes that the specimen is known to have.</param>
/// <param name="ModulusStd">The standard deviation of the modulus, as a fraction.</param>
/// <param name="TargetStdMpa">The standard deviation of the specimen's desired stress.</param>
/// <param name="Germ">The distribution of every germ.</param>
/// <param name="Degree">The degree of the chaos.</param>
/// <param name="IndexSet">Which products the chaos keeps.</param>
public sealed record UncertaintySettings(
    double Coverage,
    Kernel? Kernel,
    double StdPerS,
    double FlowStressStd,
    int Terms,
    IReadOnlyList<Measurement> Measurements,
    double ModulusStd,
    double TargetStdMpa,
    Germ Germ,
    int Degree,
    IndexSet IndexSet)
{
    /// <summary>The field's germs, then one for the modulus and one for the target where those are uncertain.</summary>
    public int Germs => Terms + (ModulusStd > 0 ? 1 : 0) + (TargetStdMpa > 0 ? 1 : 0);

    public int Modes => (int)ChaosBasis.CountModes(Germs, Degree, IndexSet);
}

/// <summary>The <c>[uncertainty]</c> table.</summary>
internal static class UncertaintyTable
{
    private const int MaxDenseModes = GalerkinSystem.MaxDenseModes;

    private static readonly Key<double?> Std = Key.OptionalValue(
        "std_per_s", Shape.Number(0, 1e7), "The standard deviation of a linear material's slope, before any measurement.", "0.1");

    private static readonly Key<double?> FlowStd = Key.OptionalValue(
        "flow_stress_std_percent", Shape.Number(0, 30), "The standard deviation of a metal's flow stress along the specimen.", "5");

    private static readonly Key<double?> Correlation = Key.OptionalValue(
        "correlation_mm", Shape.Number(1e-4, 1e9), "The length over which the field's correlation fades. A field needs it.", "300");

    private static readonly Key<double> At = Key.Required("at_mm", Shape.Number(0, 1e7), "The distance from the left face.", "0");
    private static readonly Key<double> Slope = Key.Required("slope_per_s", Shape.Number(-1e7, 1e7), "The slope measured there.", "1.3");
    private static readonly Key<IReadOnlyList<Measurement>> Measurements = ExpansionKeys.Measurements(At, Slope);

    private static readonly Key<double> ModulusStd = Key.WithDefault(
        "modulus_std_percent",
        Shape.Number(0, 30),
        0,
        "The standard deviation of the modulus, the same along the specimen. It adds a germ.");

    private static readonly Key<double> TargetStd = Key.WithDefault(
        "target_std_mpa",
        Shape.Number(0, 1e5),
        0,
        "The standard deviation of the stress at which the specimen is at rest. It adds the last germ.");

    private static readonly Key<double> Coverage = Key.WithDefault(
        "coverage", Shape.Number(0.5, 0.999999999), 0.999, "The share of specimens that the certificate must cover.");

    public static Key<UncertaintySettings?> Root { get; } = Key.Optional(
        "uncertainty",
        Shape.Table(
            [
                ExpansionKeys.Kind, ExpansionKeys.Smoothness, Std, FlowStd, Correlation, ExpansionKeys.Terms, Measurements,
                ModulusStd, TargetStd,
                ExpansionKeys.Distribution, ExpansionKeys.GammaShape, ExpansionKeys.Degree, ExpansionKeys.Indices, Coverage,
            ],
            Build,
            ExpansionKeys.SmoothnessGoesWithMatern,
            ExpansionKeys.ShapeGoesWithGamma,
            t => ExpansionKeys.MeasurementsAreApart(t, Measurements),
            FieldIsComplete,
            BasisFits,
            ModulusStaysPositive),
        "What is known only statistically. Absent: the specimen is known exactly.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [FieldSuitsTheMaterial, MeasurementsAreOnTheSpecimen];

    private static bool HasField(Table t) => t.Get(Std) is not null || t.Get(FlowStd) is not null;

    private static UncertaintySettings Build(Table t) => new(
        t.Get(Coverage),
        HasField(t) ? ExpansionKeys.KernelOf(t, t.Get(Correlation)!.Value) : null,
        t.Get(Std) ?? 0,
        (t.Get(FlowStd) ?? 0) / 100,
        HasField(t) ? t.Get(ExpansionKeys.Terms) : 0,
        t.Get(Measurements),
        t.Get(ModulusStd) / 100,
        t.Get(TargetStd),
        ExpansionKeys.GermOf(t),
        t.Get(ExpansionKeys.Degree),
        t.Get(ExpansionKeys.Indices));

    private static void FieldIsComplete(Table t)
    {
        if (HasField(t) && t.Get(Correlation) is null)
            t.Refuse(Correlation, "is missing; add the length over which the field's correlation fades, such as `correlation_mm = 300`");
        if (!HasField(t)
            && new Key[] { ExpansionKeys.Kind, Correlation, ExpansionKeys.Terms, Measurements }.FirstOrDefault(t.Has) is { } orphan)
            t.Refuse(Std, $"is missing, and `{orphan.Name}` describes a field; add `std_per_s = 0.1`, or `{FlowStd.Name}` for a metal");
    }

    private static void BasisFits(Table t)
    {
        int germs = (HasField(t) ? t.Get(ExpansionKeys.Terms) : 0) + new[] { ModulusStd, TargetStd }.Count(key => t.Get(key) > 0);
        if (ExpansionKeys.BasisProblem(germs, t.Get(ExpansionKeys.Degree), t.Get(ExpansionKeys.Indices)) is { } problem)
            t.Refuse(ExpansionKeys.Degree, problem);
        else if (t.Get(ModulusStd) > 0
            && ChaosBasis.CountModes(germs, t.Get(ExpansionKeys.Degree), t.Get(ExpansionKeys.Indices)) > MaxDenseModes)
            t.Refuse(
                ExpansionKeys.Degree,
                $"gives more than the {MaxDenseModes} modes that an uncertain modulus allows; lower it, or use fewer terms");
    }

    private static void ModulusStaysPositive(Table t)
    {
        double farthest = -ExpansionKeys.GermOf(t).Quadrature(t.Get(ExpansionKeys.Degree) + 1).Nodes[0];
        if (t.Get(ModulusStd) * farthest >= 100)
        {
            string limit = FormattableString.Invariant($"{Math.Floor(100 / farthest)}");
            t.Refuse(ModulusStd, $"reaches a negative modulus at this degree; write less than {limit}, or lower the degree");
        }
    }

    private static void FieldSuitsTheMaterial(Table root)
    {
        if (root.Get(Root) is not { } uncertainty)
            return;
        bool flows = MaterialTable.IsMetal(root);
        if (flows && uncertainty.StdPerS > 0)
            root.Refuse($"{Root.Name}.{Std.Name}", $"is for the linear material; write `{FlowStd.Name}` for a metal");
        if (flows && uncertainty.Measurements.Count > 0)
            root.Refuse($"{Root.Name}.{Measurements.Name}", "are slopes, which only the linear material has; remove them");
        if (!flows && uncertainty.FlowStressStd > 0)
            root.Refuse($"{Root.Name}.{FlowStd.Name}", $"is for a metal with a flow curve; write `{Std.Name}` for the linear material");
    }

    private static void MeasurementsAreOnTheSpecimen(Table root)
    {
        double length = root.Get(SpecimenTable.Root).Bar.LengthMm;
        foreach (var (index, _) in (root.Get(Root)?.Measurements ?? []).Index().Where(each => each.Item.Position > length))
        {
            root.Refuse(
                $"{Root.Name}.{Measurements.Name}[{index + 1}].{At.Name}",
                FormattableString.Invariant($"lies beyond the specimen; write a number from 0 to {length}"));
        }
    }
}
