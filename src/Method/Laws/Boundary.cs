using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method;

/// <summary>
/// The 2n linear conditions at the ends of n arcs: the junctions and the feedback. In physical variables a vector of end values lists
/// x = 0 of every arc and then x = L of every arc. In Riemann variables it lists R⁺ of every arc and then R⁻ of every arc.
/// </summary>
public sealed class Boundary
{
    private readonly Matrix<double> matrix;
    private readonly Matrix<double>? first;

    private Boundary(Matrix<double> matrix, Matrix<double>? first) => (this.matrix, this.first) = (matrix, first);

    /// <summary>The number n of arcs that it joins.</summary>
    public int Arcs => matrix.RowCount / 2;

    internal bool IsPhysical => first is not null;

    /// <summary>(R⁺(0), R⁻(L)) = B (R⁺(L), R⁻(0)): the waves that enter, from the waves that leave.</summary>
    public static Boundary Riemann(double[,] matrix) => new(Checked(matrix, nameof(matrix)), null);

    /// <summary>One arc whose ends reflect: R⁺(0) = κ₀ R⁻(0) and R⁻(L) = κ₁ R⁺(L).</summary>
    public static Boundary Reflecting(double left, double right) => Riemann(new[,] { { 0, left }, { right, 0 } });

    /// <summary>
    /// F (Δy₁(0), Δy₁(L)) = G (Δy₂(0), Δy₂(L)). The paper has F = 1; a junction needs another F to say that a variable is continuous.
    /// Where the advection is random, the waves see a random reflection.
    /// </summary>
    /// <param name="second">G, which multiplies the second variable.</param>
    /// <param name="first">F, which multiplies the first variable; the identity when absent.</param>
    public static Boundary Physical(double[,] second, double[,]? first = null)
    {
        var right = Checked(second, nameof(second));
        var left = first is null ? Matrix<double>.Build.DenseIdentity(right.RowCount) : Checked(first, nameof(first));
        Require.That(left.RowCount == right.RowCount, "Both matrices must have the same size.", nameof(first));
        return new Boundary(right, left);
    }

    /// <summary>
    /// Arcs in a row, with both variables continuous from each to the next. The outer ends obey Δy₁(0) = k₀ Δy₂(0) and
    /// Δy₁(L) = −k₁ Δy₂(L), which for a bar is the stress feedback with gains k₀ and k₁.
    /// </summary>
    public static Boundary Chain(int arcs, double leftGain, double rightGain)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(arcs, 1);
        double[,] first = new double[2 * arcs, 2 * arcs], second = new double[2 * arcs, 2 * arcs];
        int last = (2 * arcs) - 1;
        (first[0, 0], second[0, 0], first[last, last], second[last, last]) = (1, leftGain, 1, -rightGain);
        for (int start = 1; start < arcs; start++)
        {
            int end = arcs + start - 1;
            (first[start, start], first[start, end], second[end, start], second[end, end]) = (1, -1, 1, -1);
        }

        return Physical(second, first);
    }

    /// <summary>B, given the transform T at each of the 2n ends.</summary>
    internal double[,] Reflection(Func<int, Matrix2> transformAt)
    {
        if (first is null)
            return matrix.ToArray();
        int size = 2 * Arcs;
        Matrix<double> entering = Matrix<double>.Build.Dense(size, size), leaving = entering.Clone();
        for (int end = 0; end < size; end++)
        {
            var t = transformAt(end);
            var plus = (first.Column(end) * t.A) - (matrix.Column(end) * t.C);
            var minus = (first.Column(end) * t.B) - (matrix.Column(end) * t.D);
            entering.SetColumn(end, end < Arcs ? plus : minus);
            leaving.SetColumn((end + Arcs) % size, end < Arcs ? minus : plus);
        }

        // Rows may have any units, so each is scaled before asking whether they are independent.
        var scale = Matrix<double>.Build.DenseOfDiagonalVector(
            entering.Append(leaving).RowAbsoluteSums().Map(sum => sum > 0 ? 1 / sum : 0, Zeros.Include));
        var reflection = (scale * entering).Solve(-scale * leaving);
        return reflection.Enumerate().All(entry => Math.Abs(entry) < 1e12)
            ? reflection.ToArray()
            : throw new MethodException(
                $"The conditions do not determine the entering waves. Give each end an independent one, and check the gains' signs.");
    }

    private static Matrix<double> Checked(double[,] entries, string name)
    {
        int size = entries.GetLength(0);
        Require.That(size > 0 && size % 2 == 0 && entries.GetLength(1) == size, "It must be square, with two rows for each arc.", name);
        Require.That(entries.Cast<double>().All(double.IsFinite), "Its entries must be finite.", name);
        return Matrix<double>.Build.DenseOfArray(entries);
    }
}
