namespace Stressloop.Method;

/// <summary>
/// A random function on [0, L] as its Karhunen-Loève expansion, mean(x) + Σ √d_k ψ_k(x) ξ_k, in uncorrelated germs ξ_k of unit variance.
/// With measurements, the mean, the expansion and every variance are those of the conditioned field.
/// </summary>
public sealed class RandomField
{
    /// <summary>The most terms that an expansion can have.</summary>
    public const int MaxTerms = 32;

    private readonly double priorMean;
    private readonly double priorStd;
    private readonly Kriging kriging;
    private readonly KarhunenLoeve? expansion;

    /// <summary>Expands a stationary field, conditioned on any measurements.</summary>
    /// <param name="length">The length L of its domain.</param>
    /// <param name="mean">Its mean before any measurement.</param>
    /// <param name="std">Its standard deviation before any measurement.</param>
    /// <param name="kernel">Its correlation.</param>
    /// <param name="terms">How many terms M to keep.</param>
    /// <param name="measurements">Values that it is known to have, at distinct places.</param>
    public RandomField(double length, double mean, double std, Kernel kernel, int terms, IReadOnlyList<Measurement>? measurements = null)
    {
        measurements ??= [];
        Require.Positive(length);
        Require.NotNegative(std);
        Require.That(double.IsFinite(mean), "It must be finite.", nameof(mean));
        Require.That(terms is >= 0 and <= MaxTerms, $"It must be from 0 to {MaxTerms}.", nameof(terms));
        Require.That(
            measurements.All(m => m.Position >= 0 && m.Position <= length && double.IsFinite(m.Value))
                && measurements.DistinctBy(m => m.Position).Count() == measurements.Count,
            "Each must have a finite value and a place of its own from 0 to the length.",
            nameof(measurements));
        (Length, priorMean, priorStd) = (length, mean, std);
        kriging = new Kriging(kernel, mean, measurements);
        expansion = terms > 0 ? new KarhunenLoeve(length, kernel, kriging, terms) : null;
        Eigenvalues = [.. (expansion?.Eigenvalues ?? []).Select(share => share * std * std * length)];
        ExplainedVariance = expansion is null ? (std > 0 ? 0 : 1)
            : expansion.Total < 1e-10 ? 1
            : Math.Min(1, expansion.Eigenvalues.Sum() / expansion.Total);
    }

    /// <summary>The length L of the domain.</summary>
    public double Length { get; }

    /// <summary>The number M of terms, and so of germs.</summary>
    public int Terms => Eigenvalues.Count;

    /// <summary>The eigenvalues d_k of the covariance, largest first.</summary>
    public IReadOnlyList<double> Eigenvalues { get; }

    /// <summary>The share of the total variance that the terms carry, Σ d_k / ∫ C(x, x) dx.</summary>
    public double ExplainedVariance { get; }

    /// <summary>The places of the measurements, where a rough field has kinks.</summary>
    public IReadOnlyList<double> MeasuredAt => kriging.Positions;

    /// <summary>A field that is known exactly, and has no terms.</summary>
    public static RandomField Constant(double length, double value) => new(length, value, 0, Kernel.Gaussian(length), 0);

    /// <summary>The mean at x.</summary>
    public double Mean(double x) => priorMean + kriging.MeanShift(x);

    /// <summary>The scaled shapes √d_k ψ_k(x) of all terms. Each shape's first lobe from the left is positive.</summary>
    public double[] Shapes(double x)
    {
        double[] shapes = new double[Terms];
        expansion?.Shapes(x, shapes);
        for (int k = 0; k < shapes.Length; k++)
            shapes[k] *= priorStd;
        return shapes;
    }

    /// <summary>The value at x for these germs. Missing germs count as 0, and germs past <see cref="Terms"/> are ignored.</summary>
    public double Value(double x, ReadOnlySpan<double> germs) => Mean(x) + Numerics.Dot(germs[..Math.Min(germs.Length, Terms)], Shapes(x));

    /// <summary>The covariance C(x, y) of the whole field, not only of the terms kept.</summary>
    public double Covariance(double x, double y) => priorStd * priorStd * kriging.Correlation(x, y);

    /// <summary>The variance C(x, x) of the whole field, not only of the terms kept.</summary>
    public double Variance(double x) => Math.Max(0, Covariance(x, x));

    /// <summary>The variance at x that the terms carry, Σ d_k ψ_k(x)².</summary>
    public double TruncatedVariance(double x) => Shapes(x).Sum(shape => shape * shape);
}
