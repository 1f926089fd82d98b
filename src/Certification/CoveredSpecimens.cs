using System.Collections.Concurrent;
using Stressloop.Config;
using Stressloop.Design.Loop;
using Stressloop.Method;
using Stressloop.Setup;

namespace Stressloop.Certification;

/// <summary>The specimens that a config's certificate must cover.</summary>
internal static class CoveredSpecimens
{
    /// <summary>Terms whose variance is below this share of the largest are left to the allowance for the rest.</summary>
    private const double SmallTerm = 1e-4;

    /// <summary>These take a tenth of the time of all terms, and are enough for a field that is smooth or all but uniform.</summary>
    private const int FewTerms = 8;

    /// <summary>
    /// The set over the config's field: the slope of a linear material, or the factor on a metal's flow stress. The field is expanded afresh
    /// as far as it matters, because <c>terms</c> is chosen for the speed of the simulation and a real specimen is not truncated.
    /// </summary>
    /// <exception cref="InputException">The modulus is so uncertain that the set would hold specimens without stiffness.</exception>
    public static CoveredSet For(RigConfig config)
    {
        bool flows = config.Material.Flow is not null;
        double mean = flows ? 1 : config.Material.SlopePerS, length = config.Specimen.LengthMm;
        if (config.Uncertainty is not { } uncertainty)
            return CoveredSet.Exactly(config.Specimen, mean);
        var field = uncertainty.Kernel is { } kernel
            ? Expand(length, mean, flows ? uncertainty.FlowStressStd : uncertainty.StdPerS, kernel, uncertainty.Measurements)
            : RandomField.Constant(length, mean);

        // A mode weighs the field by about 1 + cos(2nπx/L), whose mean square is 3/2; no dropped direction has more variance than the last kept.
        int terms = TermsThatMatter(field);
        double restStd = terms == 0 ? 0 : Math.Sqrt(1.5 * Math.Max(0, field.Eigenvalues[Math.Min(terms, field.Terms - 1)]) / length);
        var shapesAt = new ConcurrentDictionary<double, double[]>();
        Func<double, double>[] shapes = [.. Enumerable.Range(0, terms).Select(k => (Func<double, double>)(x => shapesAt.GetOrAdd(x, field.Shapes)[k]))];
        var set = new CoveredSet(config.Specimen, new Scatter(field.Mean, shapes, restStd, uncertainty.ModulusStd, uncertainty.Germ.Cdf), uncertainty.Coverage);
        return set.LeastModulusFactor > 0.05
            ? set
            : throw new InputException(
                $"{config.Path}: uncertainty.modulus_std_percent: the covered specimens reach {FigureText.Number(set.GermReach[^1], 2)} standard deviations, "
                + $"which leaves them no stiffness; write at most {Math.Floor(90 / set.GermReach[^1])}, or lower `coverage`");
    }

    /// <summary>The field with at least one term more than matters, or else with as many as it can have.</summary>
    internal static RandomField Expand(double length, double mean, double std, Kernel kernel, IReadOnlyList<Measurement> measurements)
    {
        var field = new RandomField(length, mean, std, kernel, FewTerms, measurements);
        return TermsThatMatter(field) < FewTerms ? field : new RandomField(length, mean, std, kernel, RandomField.MaxTerms, measurements);
    }

    internal static int TermsThatMatter(RandomField field) => field.Eigenvalues.Count(variance => variance > SmallTerm * field.Eigenvalues[0]);
}
