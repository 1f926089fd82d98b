using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method;

/// <summary>⟨φ_term φ_row φ_mode⟩ = weight, where the term is an index into the product's own terms.</summary>
internal readonly record struct TripleProduct(int Mode, int Term, double Weight);

/// <summary>The sparse symmetric matrix ⟨f φ_i φ_j⟩ that multiplies an expansion by a function f with the given terms.</summary>
internal sealed class GalerkinProduct
{
    // Past this size an iteration at every place costs more than a slightly wider range is worth.
    private const int MaxModesToIterate = 3000;

    private readonly ChaosBasis basis;
    private readonly int[] terms;
    private readonly TripleProduct[][] rows;
    private readonly double[,,] triples;
    private readonly double[] roots;

    public GalerkinProduct(ChaosBasis basis, int[] terms)
    {
        (this.basis, this.terms, triples) = (basis, terms, OneGerm(basis));
        roots = basis.Germ.Quadrature(basis.Degree + 1).Nodes;
        rows = [.. Enumerable.Range(0, basis.Modes).Select(row => IsAffine ? AffineRow(row) : GeneralRow(row))];
    }

    public int Modes => rows.Length;

    private bool IsAffine => terms[^1] <= basis.Germs;

    /// <summary>A row's entries. The first is always the mean on the diagonal.</summary>
    public ReadOnlySpan<TripleProduct> Row(int mode) => rows[mode];

    /// <summary>sum += f · u.</summary>
    public void MultiplyAdd(ReadOnlySpan<double> f, ReadOnlySpan<double> u, Span<double> sum)
    {
        for (int row = 0; row < rows.Length; row++)
        {
            double total = 0;
            foreach (var (mode, term, weight) in rows[row])
                total += weight * f[term] * u[mode];
            sum[row] += total;
        }
    }

    public Matrix<double> ToMatrix(ReadOnlySpan<double> f)
    {
        var matrix = Matrix<double>.Build.Dense(Modes, Modes);
        for (int row = 0; row < rows.Length; row++)
        {
            foreach (var (mode, term, weight) in rows[row])
                matrix[row, mode] += weight * f[term];
        }

        return matrix;
    }

    /// <summary>The lowest eigenvalue of the matrix, or a bound just below it.</summary>
    public double Lowest(double[] f)
    {
        var random = f.Skip(1).Where(value => value != 0).ToArray();
        if (random.Length == 0)
            return f[0];

        // Normal germs can be rotated so that f depends on one of them, and a total-degree basis does not notice.
        if (IsAffine && basis is { IndexSet: IndexSet.Total, Germ.Family: GermFamily.Normal })
            return f[0] + (roots[0] * Math.Sqrt(Numerics.Dot(random, random)));

        // Exact for a tensor basis, and so a bound for the total-degree one inside it.
        if (IsAffine && (basis.IndexSet == IndexSet.Tensor || random.Length == 1 || Modes > MaxModesToIterate))
            return f[0] + random.Sum(value => Math.Min(value * roots[0], value * roots[^1]));
        double[] fluctuation = [0, .. f[1..]];
        return f[0] + Lanczos.Lowest(Modes, (u, sum) => MultiplyAdd(fluctuation, u, sum)).Value;
    }

    /// <summary>The highest eigenvalue of the matrix, or a bound just above it.</summary>
    public double Highest(double[] f) => -Lowest(Array.ConvertAll(f, value => -value));

    /// <summary>The left edge of the Gershgorin discs, which no eigenvalue is below.</summary>
    public double GershgorinBound(double[] f) => Enumerable.Range(0, Modes).Min(row => rows[row]
        .GroupBy(entry => entry.Mode, entry => entry.Weight * f[entry.Term])
        .Sum(entries => entries.Key == row ? entries.Sum() : -Math.Abs(entries.Sum())));

    private static double[,,] OneGerm(ChaosBasis basis)
    {
        int size = basis.Degree + 1;
        var (nodes, weights) = basis.Germ.Quadrature((3 * size / 2) + 1);
        double[,,] triples = new double[size, size, size];
        double[] p = new double[size];
        for (int q = 0; q < nodes.Length; q++)
        {
            basis.Germ.Polynomials(nodes[q], p);
            for (int i = 0; i < size * size * size; i++)
                triples[i / size / size, i / size % size, i % size] += weights[q] * p[i / size / size] * p[i / size % size] * p[i % size];
        }

        return triples;
    }

    private TripleProduct[] AffineRow(int row) =>
    [
        new(row, 0, 1),
        .. basis.Links(row).ToArray()
            .Select(link => new TripleProduct(link.Mode, Array.IndexOf(terms, 1 + link.Germ), link.Weight))
            .Where(entry => entry.Term > 0),
    ];

    private TripleProduct[] GeneralRow(int row)
    {
        List<TripleProduct> entries = [];
        byte[] other = [.. basis.DegreesOf(row)];
        for (int term = 0; term < terms.Length; term++)
            Visit(term, 0, 1);
        return [.. entries];

        // Degrees a, b and c of one germ meet only if they form a triangle; for a symmetric germ their sum must also be even.
        void Visit(int term, int germ, double weight)
        {
            if (germ == basis.Germs)
            {
                if (basis.Find(other) is >= 0 and var mode)
                    entries.Add(new TripleProduct(mode, term, weight));
                return;
            }

            int a = basis.DegreesOf(terms[term])[germ], b = basis.DegreesOf(row)[germ];
            for (int c = Math.Abs(a - b); c <= Math.Min(a + b, basis.Degree); c += basis.Germ.Family == GermFamily.Gamma ? 1 : 2)
            {
                other[germ] = (byte)c;
                Visit(term, germ + 1, a == 0 ? weight : weight * triples[a, b, c]);
            }
        }
    }
}
