using Stressloop.Plant;

namespace Stressloop.Design.Loop;

/// <summary>A random field and modulus, each a mean plus shapes times independent germs of unit variance.</summary>
/// <param name="Mean">The field's mean at x mm.</param>
/// <param name="Shapes">√d_k ψ_k(x), largest first. Give enough that the rest is small.</param>
/// <param name="RestStd">The largest standard deviation that the dropped terms can give to any one mode's weighted mean of the field.</param>
/// <param name="ModulusStd">Relative standard deviation of the modulus.</param>
/// <param name="GermCdf">The distribution function of one germ.</param>
public sealed record Scatter(
    Func<double, double> Mean, IReadOnlyList<Func<double, double>> Shapes, double RestStd, double ModulusStd, Func<double, double> GermCdf);

/// <summary>One member of a <see cref="CoveredSet"/>.</summary>
/// <param name="Field">The field, sliced as <see cref="LinearSpecimen.SlopePerS"/> is.</param>
/// <param name="ModulusFactor">What the nominal modulus is multiplied by.</param>
public sealed record Draw(double[] Field, double ModulusFactor)
{
    /// <summary>The specimen whose slope is this field.</summary>
    public LinearSpecimen On(Bar bar) => new(bar.Stiffened(ModulusFactor), Field);
}

/// <summary>
/// The specimens that a certificate speaks for: those whose germs satisfy Σ w_k ξ_k² ≤ q, where q gives the set the stated probability.
/// The weight w_k is a term's size relative to the largest. With equal weights the radius would grow with every term added, however small;
/// with these it settles, so the set can span the whole field and not only the terms that the chaos expansion keeps.
/// </summary>
public sealed class CoveredSet
{
    private readonly double[] mean;
    private readonly double[][] axes;
    private readonly double modulusAxis;

    public CoveredSet(Bar bar, Scatter scatter, double coverage)
    {
        mean = Slice(bar, scatter.Mean);
        var shapes = scatter.Shapes.Select(shape => Slice(bar, shape)).Append([.. mean.Select(_ => scatter.RestStd)]).Where(shape => Size(shape) > 0).ToList();
        double largest = shapes.Select(Size).DefaultIfEmpty().Max();
        List<double> weights = [.. shapes.Select(shape => Size(shape) / largest)];
        if (scatter.ModulusStd > 0)
            weights.Add(1);
        Coverage = weights.Count == 0 ? 1 : coverage;
        double bound = weights.Count == 0 ? 0 : WeightedSquares.Quantile(weights, scatter.GermCdf, coverage);
        GermReach = [.. weights.Select(weight => Math.Sqrt(bound / weight))];
        axes = [.. shapes.Select((shape, k) => shape.Select(value => value * GermReach[k]).ToArray())];
        modulusAxis = scatter.ModulusStd * Math.Sqrt(bound);
    }

    private CoveredSet(double[] mean) => (this.mean, axes, Coverage, GermReach) = (mean, [], 1, []);

    /// <summary>The probability that a specimen lies in the set; 1 when nothing is random.</summary>
    public double Coverage { get; }

    /// <summary>The set's half-axes in standard deviations: the field's terms, then the dropped terms as one, then the modulus.</summary>
    public IReadOnlyList<double> GermReach { get; }

    public int Dimension => GermReach.Count;

    /// <summary>The lowest modulus factor in the set. At or below zero, the set holds specimens that cannot exist.</summary>
    public double LeastModulusFactor => 1 - modulusAxis;

    /// <summary>The set that holds one uniform specimen.</summary>
    public static CoveredSet Exactly(Bar bar, double value) => new([.. bar.Segments.Select(_ => value)]);

    /// <summary>The member at a point of the unit ball, whose coordinates are germs over <see cref="GermReach"/>; missing ones are 0.</summary>
    public Draw At(ReadOnlySpan<double> point)
    {
        double[] field = [.. mean];
        for (int k = 0; k < Math.Min(axes.Length, point.Length); k++)
        {
            for (int i = 0; i < field.Length; i++)
                field[i] += point[k] * axes[k][i];
        }

        return new Draw(field, point.Length > axes.Length ? 1 + (modulusAxis * point[axes.Length]) : 1);
    }

    /// <summary>The point of the unit ball with the largest mean of the field.</summary>
    public double[] Highest() => Unit([.. Enumerable.Range(0, Dimension).Select(k => k < axes.Length ? axes[k].Average() : 0)]);

    internal static double[] Unit(double[] direction)
    {
        double length = Math.Sqrt(direction.Sum(x => x * x));
        return length > 0 ? [.. direction.Select(x => x / length)] : direction;
    }

    private static double Size(double[] shape) => Math.Sqrt(shape.Average(x => x * x));

    /// <summary>Slice means by two-point Gauss quadrature: about 32 slices in all, a power of two in each segment.</summary>
    private static double[] Slice(Bar bar, Func<double, double> field)
    {
        int slices = bar.Segments.Count switch { 1 => 32, 2 => 16, _ => 8 };
        var values = new List<double>();
        double start = 0;
        foreach (var segment in bar.Segments)
        {
            double width = segment.LengthMm / slices, offset = width / Math.Sqrt(12);
            values.AddRange(Enumerable.Range(0, slices).Select(i => start + ((i + 0.5) * width)).Select(x => (field(x - offset) + field(x + offset)) / 2));
            start += segment.LengthMm;
        }

        return [.. values];
    }
}
