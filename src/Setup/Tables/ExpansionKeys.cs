using Stressloop.Config;
using Stressloop.Method;

namespace Stressloop.Setup.Tables;

/// <summary>The keys for a field's correlation and for the chaos basis, which rig files and system files share.</summary>
public static class ExpansionKeys
{
    public static readonly Key<KernelKind> Kind = Key.WithDefault(
        "kernel",
        Shape.Choice<KernelKind>(),
        KernelKind.Gaussian,
        "How the field's correlation fades: gaussian is smooth, exponential is rough.");

    public static readonly Key<double?> Smoothness = Key.OptionalValue(
        "smoothness", Shape.Number(0.01, Kernel.MaxSmoothness), "The order ν of the matern kernel; 0.5 is the exponential one.", "1.5");

    public static readonly Key<int> Terms = Key.WithDefault(
        "terms",
        Shape.Whole(1, RandomField.MaxTerms),
        4,
        "Karhunen-Loève terms M, one germ each.");

    public static readonly Key<int> Degree = Key.WithDefault(
        "degree", Shape.Whole(0, ChaosBasis.MaxDegree), 3, "The degree K of the polynomial chaos.");

    public static readonly Key<GermFamily> Distribution = Key.WithDefault(
        "distribution", Shape.Choice<GermFamily>(), GermFamily.Normal, "The distribution of every germ, scaled to mean 0 and variance 1.");

    public static readonly Key<double> GammaShape = Key.WithDefault(
        "gamma_shape", Shape.Number(0.1, 1000), 4, "The shape a of gamma germs: they never fall below −√a, and their skewness is 2/√a.");

    public static readonly Key<IndexSet> Indices = Key.WithDefault(
        "index_set",
        Shape.Choice<IndexSet>(),
        IndexSet.Total,
        "Whether the degree limits the sum over all germs (total) or each germ (tensor).");

    public enum KernelKind
    {
        Gaussian,
        Exponential,
        Matern,
    }

    public static Key<IReadOnlyList<Measurement>> Measurements(Key<double> at, Key<double> value) => Key.WithDefault(
        "measurements",
        Shape.List(Shape.Table([at, value], t => new Measurement(t.Get(at), t.Get(value))), 0, 32),
        [],
        "Known values, on which the field is conditioned.");

    public static Kernel KernelOf(Table t, double correlationLength) => t.Get(Kind) switch
    {
        KernelKind.Gaussian => Kernel.Gaussian(correlationLength),
        KernelKind.Exponential => Kernel.Exponential(correlationLength),
        _ => Kernel.Matern(t.Get(Smoothness)!.Value, correlationLength),
    };

    public static Germ GermOf(Table t) => t.Get(Distribution) switch
    {
        GermFamily.Normal => Germ.Normal,
        GermFamily.Uniform => Germ.Uniform,
        _ => Germ.Gamma(t.Get(GammaShape)),
    };

    public static void SmoothnessGoesWithMatern(Table t)
    {
        if (t.Get(Kind) == KernelKind.Matern && !t.Has(Smoothness))
            t.Refuse(Smoothness, "is missing; the matern kernel needs it, such as `smoothness = 1.5`");
        else if (t.Get(Kind) != KernelKind.Matern && t.Has(Smoothness))
            t.Refuse(Smoothness, "belongs to `kernel = \"matern\"`; choose that, or remove this");
    }

    public static void ShapeGoesWithGamma(Table t)
    {
        if (t.Get(Distribution) != GermFamily.Gamma && t.Has(GammaShape))
            t.Refuse(GammaShape, "belongs to `distribution = \"gamma\"`; choose that, or remove this");
    }

    /// <summary>Why such a basis cannot be held, or null when it can.</summary>
    public static string? BasisProblem(int germs, int degree, IndexSet indices)
    {
        double modes = ChaosBasis.CountModes(germs, degree, indices);
        if (modes <= ChaosBasis.MaxModes)
            return null;
        int fits = Enumerable.Range(0, degree).Last(lower => ChaosBasis.CountModes(germs, lower, indices) <= ChaosBasis.MaxModes);
        return FormattableString.Invariant(
            $"with {germs} germs gives a basis of {modes:G7} modes, too large for memory (the limit is {ChaosBasis.MaxModes}); ")
            + $"write {fits} or less, or use fewer terms{(indices == IndexSet.Tensor ? " or `index_set = \"total\"`" : "")}";
    }

    public static void MeasurementsAreApart(Table t, Key<IReadOnlyList<Measurement>> key)
    {
        var measurements = t.Get(key);
        for (int i = 0; i < measurements.Count; i++)
        {
            if (measurements.Take(i).Any(earlier => earlier.Position == measurements[i].Position))
                t.Refuse($"{key.Name}[{i + 1}]", "is at the same place as an earlier one; keep one, with their mean");
        }
    }
}
