using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using Distributions = MathNet.Numerics.Distributions;

namespace Stressloop.Method;

/// <summary>The families of distributions that a germ can have.</summary>
public enum GermFamily
{
    /// <summary>Gaussian, with Hermite chaos.</summary>
    Normal,

    /// <summary>Uniform on ±√3, with Legendre chaos.</summary>
    Uniform,

    /// <summary>Gamma, bounded below, with Laguerre chaos.</summary>
    Gamma,
}

/// <summary>The distribution of a germ ξ, with mean 0 and variance 1, and its orthonormal polynomials φ_n.</summary>
public sealed record Germ
{
    private Germ(GermFamily family, double gammaShape) => (Family, GammaShape) = (family, gammaShape);

    /// <summary>The standard normal distribution.</summary>
    public static Germ Normal { get; } = new(GermFamily.Normal, 0);

    /// <summary>The uniform distribution on ±√3.</summary>
    public static Germ Uniform { get; } = new(GermFamily.Uniform, 0);

    /// <summary>Which distribution this is.</summary>
    public GermFamily Family { get; }

    /// <summary>The shape a of a gamma germ; 0 for the others.</summary>
    public double GammaShape { get; }

    /// <summary>(G − a)/√a, where G has the gamma distribution of shape a. It never falls below −√a, and its skewness is 2/√a.</summary>
    public static Germ Gamma(double shape)
    {
        Require.Positive(shape);
        return new Germ(GermFamily.Gamma, shape);
    }

    /// <summary>The probability of a value up to this one.</summary>
    public double Cdf(double value) => Family switch
    {
        GermFamily.Normal => Distributions.Normal.CDF(0, 1, value),
        GermFamily.Uniform => Math.Clamp((1 + (value / Constants.Sqrt3)) / 2, 0, 1),
        _ when double.IsPositiveInfinity(value) => 1,
        _ => SpecialFunctions.GammaLowerRegularized(GammaShape, Math.Max(0, GammaShape + (value * Math.Sqrt(GammaShape)))),
    };

    /// <summary>The value that is not exceeded with this probability. 0 and 1 give the bounds, which may be infinite.</summary>
    public double Quantile(double probability)
    {
        Require.That(probability is >= 0 and <= 1, "It must be from 0 to 1.", nameof(probability));
        return Family switch
        {
            GermFamily.Normal => Distributions.Normal.InvCDF(0, 1, probability),
            GermFamily.Uniform => Constants.Sqrt3 * ((2 * probability) - 1),
            _ => GammaQuantile(probability),
        };
    }

    /// <summary>Draws independent germs. The same seed gives the same germs.</summary>
    public double[] Sample(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => Draw(random))];

    /// <summary>Writes φ_0(ξ), φ_1(ξ), … until the span is full.</summary>
    public void Polynomials(double germ, Span<double> values)
    {
        double below = 0, value = 1, coupling = 0;
        for (int n = 0; n < values.Length; n++)
        {
            values[n] = value;
            double next = Coupling(n + 1);
            (below, value, coupling) = (value, (((germ - Centre(n)) * value) - (coupling * below)) / next, next);
        }
    }

    /// <summary>
    /// The Gauss rule with this many nodes, in rising order. It gives the mean of polynomials below degree 2·count exactly.
    /// </summary>
    public (double[] Nodes, double[] Weights) Quadrature(int count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        double[] nodes = Numerics.Eigen(Numerics.Tridiagonal(count, Centre, Coupling)).Values;
        double[] weights = new double[count], polynomials = new double[count];
        for (int q = 0; q < count; q++)
        {
            // Christoffel's formula keeps the tiny outer weights accurate, which the eigenvectors would not.
            Polynomials(nodes[q], polynomials);
            weights[q] = 1 / Numerics.Dot(polynomials, polynomials);
        }

        return (nodes, weights);
    }

    /// <summary><see cref="Polynomials"/> at many germs, as one row for each degree until <paramref name="rows"/> is full.</summary>
    internal void PolynomialsAt(double[] germs, double[] rows)
    {
        int count = germs.Length;
        Array.Fill(rows, 1, 0, count);
        for (int n = 0; (n + 2) * count <= rows.Length; n++)
        {
            double centre = Centre(n), coupling = n == 0 ? 0 : Coupling(n), scale = 1 / Coupling(n + 1);
            int below = Math.Max(0, n - 1) * count, here = n * count;
            for (int q = 0; q < count; q++)
                rows[here + count + q] = (((germs[q] - centre) * rows[here + q]) - (coupling * rows[below + q])) * scale;
        }
    }

    /// <summary>a_n of the recurrence ξ φ_n = b_(n+1) φ_(n+1) + a_n φ_n + b_n φ_(n−1).</summary>
    internal double Centre(int n) => Family == GermFamily.Gamma ? 2 * n / Math.Sqrt(GammaShape) : 0;

    /// <summary>b_n of the recurrence.</summary>
    internal double Coupling(int n) => Family switch
    {
        GermFamily.Normal => Math.Sqrt(n),
        GermFamily.Uniform => n * Math.Sqrt(3 / ((4.0 * n * n) - 1)),
        _ => Math.Sqrt(n * (n + GammaShape - 1) / GammaShape),
    };

    private double Draw(Random random) => Family switch
    {
        GermFamily.Normal => Distributions.Normal.Sample(random, 0, 1),
        GermFamily.Uniform => Quantile(random.NextDouble()),
        _ => (Distributions.Gamma.Sample(random, GammaShape, 1) - GammaShape) / Math.Sqrt(GammaShape),
    };

    // Bisection, because certificates ask for far tails, where Newton's method on the distribution function stalls.
    private double GammaQuantile(double probability)
    {
        double low = -Math.Sqrt(GammaShape), high = 10 + (50 / Math.Sqrt(GammaShape));
        if (probability is 0 or 1)
            return probability == 0 ? low : double.PositiveInfinity;
        return Bisection.FindRoot(x => Cdf(x) - probability, low, high);
    }
}
