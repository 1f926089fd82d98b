using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method;

/// <summary>
/// Solves ∫ C(x, y) ψ(y) dy = d ψ(x) for a conditioned correlation, by Galerkin's method on Legendre polynomials in t = x/L.
/// The integrals are split at the kernel's kink, so rough kernels converge as fast as smooth ones.
/// </summary>
internal sealed class KarhunenLoeve
{
    // Eigenvalues below this share of the prior variance are rounding, and their shapes would be noise.
    private const double Negligible = 1e-13;

    private readonly Kernel kernel;
    private readonly Kriging kriging;
    private readonly double length;
    private readonly int order;

    // Each shape is C ψ/√d = polynomial(x) − pinning·g(x): the measurements' kinks are in g, which is exact.
    private readonly double[][] polynomial;
    private readonly double[][] pinning;

    public KarhunenLoeve(double length, Kernel kernel, Kriging kriging, int terms)
    {
        (this.length, this.kernel, this.kriging) = (length, kernel, kriging);
        order = 28 + (3 * terms) + Math.Min(16 * kriging.Count, 64);
        var prior = ProjectPrior();
        var (influence, removed) = ProjectInfluence();
        var (values, vectors) = Numerics.Eigen(prior - influence.TransposeThisAndMultiply(influence));
        Total = 1 - removed;
        (Eigenvalues, polynomial, pinning) = (new double[terms], new double[terms][], new double[terms][]);
        for (int k = 0; k < terms; k++)
        {
            double value = Eigenvalues[k] = values[^(k + 1)] > Negligible ? values[^(k + 1)] : 0;
            var vector = vectors.Column(order - 1 - k);
            vector *= value > 0 ? SignOfFirstLobe(vector.ToArray()) / Math.Sqrt(value) : 0;
            (polynomial[k], pinning[k]) = ((prior * vector).ToArray(), (influence * vector).SubVector(1, kriging.Count).ToArray());
        }
    }

    /// <summary>d_k over σ²L, largest first.</summary>
    public double[] Eigenvalues { get; }

    /// <summary>∫ C(x, x) dx over σ²L.</summary>
    public double Total { get; }

    /// <summary>Writes √d_k ψ_k(x) for a prior standard deviation of 1.</summary>
    public void Shapes(double x, Span<double> shapes)
    {
        Span<double> legendre = stackalloc double[order];
        Legendre(x / length, legendre);
        double[] influence = kriging.Influence(x);
        for (int k = 0; k < Eigenvalues.Length; k++)
            shapes[k] = Numerics.Dot(polynomial[k], legendre) - Numerics.Dot(pinning[k], influence);
    }

    private static void Legendre(double t, Span<double> values) => Germ.Uniform.Polynomials(Math.Sqrt(3) * ((2 * t) - 1), values);

    // An eigenvector's sign is arbitrary; fixing it makes a list of germs mean the same specimen on every machine.
    private double SignOfFirstLobe(double[] coefficients)
    {
        double[] legendre = new double[order];
        for (double t = 0; t <= 1; t += 0.25 / order)
        {
            Legendre(t, legendre);
            if (Numerics.Dot(coefficients, legendre) is var value && Math.Abs(value) > 0.3)
                return Math.Sign(value);
        }

        return 1;
    }

    // ∬ k(|t − u|) p_i(t) p_j(u) = ∫ k(r) (G_ij + G_ji)(r) dr, where G_ij(r) = ∫ p_i(t) p_j(t + r) dt is a polynomial.
    // Mirroring t shows that G_ji = ±G_ij, so only degrees of equal parity meet, and that p_j(t + r) is ±p_j at the mirrored node.
    private Matrix<double> ProjectPrior()
    {
        var rule = new GaussLegendreRule(0, 1, order);
        double[] nodes = rule.Abscissas, weights = rule.Weights, sum = new double[order * order];
        // A row for each degree, and a column for each node.
        double[] here = new double[order * order], there = new double[order * order], germs = new double[order];
        foreach (var (r, weight) in Graded(1))
        {
            double scale = 2 * weight * (1 - r) * kernel.Correlation(r * length);
            if (!(scale > 2e-20))
                continue;
            for (int q = 0; q < order; q++)
                germs[q] = Math.Sqrt(3) * ((2 * (1 - r) * nodes[q]) - 1);
            Germ.Uniform.PolynomialsAt(germs, here);
            for (int j = 0; j < order; j++)
            {
                double signed = j % 2 == 0 ? scale : -scale;
                for (int q = 0; q < order; q++)
                    there[(j * order) + q] = signed * weights[q] * here[(j * order) + order - 1 - q];
                for (int i = j % 2; i <= j; i += 2)
                    sum[(j * order) + i] += Numerics.Dot(here.AsSpan(i * order, order), there.AsSpan(j * order));
            }
        }

        return Matrix<double>.Build.Dense(order, order, (i, j) => sum[(Math.Max(i, j) * order) + Math.Min(i, j)]);
    }

    // Row 0 stays empty so that the matrix exists without measurements too.
    private (Matrix<double> Coefficients, double RemovedVariance) ProjectInfluence()
    {
        double[][] rows = [.. Enumerable.Range(0, kriging.Count + 1).Select(_ => new double[order])];
        double[] legendre = new double[order];
        double[] breaks = kriging.Count == 0 ? [] : [.. kriging.Positions.Select(x => x / length).Concat([0, 1]).Distinct().Order()];
        double removed = 0;
        foreach (var (from, to) in breaks.Zip(breaks.Skip(1)))
        {
            foreach (var (t, weight) in Graded((to - from) / 2).SelectMany(n => new[] { (from + n.At, n.Weight), (to - n.At, n.Weight) }))
            {
                double[] influence = kriging.Influence(t * length);
                Legendre(t, legendre);
                removed += weight * Numerics.Dot(influence, influence);
                for (int m = 0; m < influence.Length; m++)
                    Numerics.AddScaled(rows[m + 1], weight * influence[m], legendre);
            }
        }

        return (Matrix<double>.Build.DenseOfRowArrays(rows), removed);
    }

    /// <summary>A rule on [0, width] whose panels shrink toward 0, where the kernel is singular or steep.</summary>
    private IEnumerable<(double At, double Weight)> Graded(double width)
    {
        double finest = Math.Min(width, kernel.CorrelationLength / length) / 200;
        for (double to = width; to > 0;)
        {
            double from = to > finest ? to / 4 : 0;
            var rule = new GaussLegendreRule(from, to, 14 + (int)(order * Math.Sqrt(to)));
            for (int q = 0; q < rule.Order; q++)
                yield return (rule.GetAbscissa(q), rule.GetWeight(q));
            to = from;
        }
    }
}
