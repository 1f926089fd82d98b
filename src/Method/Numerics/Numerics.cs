using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method;

/// <summary>Small tools that several parts of the method share.</summary>
internal static class Numerics
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => a.IsEmpty ? 0 : TensorPrimitives.Dot(a, b[..a.Length]);

    /// <summary>sum += factor · values.</summary>
    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> values) =>
        TensorPrimitives.MultiplyAdd(values, factor, sum, sum);

    /// <summary>a · b. Unlike MathNet's managed product it is vectorised, skips the zeros of b, and stays on the caller's thread.</summary>
    public static Matrix<double> Multiply(Matrix<double> a, Matrix<double> b)
    {
        int rows = a.RowCount, inner = a.ColumnCount;
        double[] left = a.AsColumnMajorArray(), right = b.AsColumnMajorArray(), product = new double[rows * b.ColumnCount];
        for (int at = 0; at < right.Length; at++)
        {
            if (right[at] != 0)
                AddScaled(product.AsSpan(at / inner * rows, rows), right[at], left.AsSpan(at % inner * rows, rows));
        }

        return Matrix<double>.Build.Dense(rows, b.ColumnCount, product);
    }

    /// <summary>The eigenvalues of a symmetric matrix in rising order, and its eigenvectors as columns.</summary>
    public static (double[] Values, Matrix<double> Vectors) Eigen(Matrix<double> symmetric)
    {
        var decomposition = symmetric.Evd(Symmetricity.Symmetric);
        return ([.. decomposition.EigenValues.Select(value => value.Real)], decomposition.EigenVectors);
    }

    /// <summary>The symmetric matrix with this diagonal, and <paramref name="beside"/>(n) between rows n − 1 and n.</summary>
    public static Matrix<double> Tridiagonal(int size, Func<int, double> diagonal, Func<int, double> beside) =>
        Matrix<double>.Build.Dense(size, size, (i, j) => i == j ? diagonal(i) : Math.Abs(i - j) == 1 ? beside(Math.Max(i, j)) : 0);
}
