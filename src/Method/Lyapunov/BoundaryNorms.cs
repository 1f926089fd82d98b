using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method;

/// <summary>How strongly a boundary matrix reflects, under the best diagonal scaling. Below 1 a law without a source is stable.</summary>
public static class BoundaryNorms
{
    /// <summary>Weights are sought within this many powers of e. Only a reducible matrix would gain, negligibly, from more.</summary>
    internal const double MaxLogWeight = 60;

    /// <summary>ρ₂(B) = inf ‖𝒟 B 𝒟⁻¹‖₂, which decides stability in L², and the diagonal of the best 𝒟.</summary>
    public static (double Value, double[] Scaling) Rho2(double[,] matrix)
    {
        RequireSquare(matrix);
        double[] none = new double[matrix.GetLength(0)], logH = Balance([matrix], none);
        return (Math.Exp(LogNorm(matrix, logH, none).Value), Array.ConvertAll(logH, value => Math.Exp(value / 2)));
    }

    /// <summary>
    /// ρ∞(B) = inf ‖𝒟 B 𝒟⁻¹‖∞, which decides stability in C¹. It is the spectral radius of the matrix of absolute values.
    /// </summary>
    public static double RhoInfinity(double[,] matrix)
    {
        RequireSquare(matrix);

        // Gelfand's formula by repeated squaring, which periodic and defective matrices do not disturb.
        var power = Matrix<double>.Build.DenseOfArray(matrix).PointwiseAbs();
        double log = 0;
        for (double share = 1; share > 1e-17; share /= 2)
        {
            double norm = power.InfinityNorm();
            if (norm == 0)
                return 0;
            log += share * Math.Log(norm);
            power = Numerics.Multiply(power / norm, power / norm);
        }

        return Math.Exp(log);
    }

    /// <summary>The ln h that makes the largest of the matrices' norms smallest. The logarithm of each norm is convex in it.</summary>
    internal static double[] Balance(IReadOnlyList<double[,]> matrices, double[] fading)
    {
        int size = fading.Length;
        return size == 1 ? [0] : Ellipsoid.Minimise(size, MaxLogWeight * Math.Sqrt(size), (logH, gradient) =>
        {
            if (OutsideBox(logH, gradient, 0) is { } excess)
                return (false, excess);
            var worst = matrices.Select(matrix => LogNorm(matrix, logH, fading)).MaxBy(norm => norm.Value);
            for (int i = 0; i < size; i++)
                gradient[i] = (worst.Entering[i] - worst.Leaving[i]) / 2;
            return (true, Math.Max(worst.Value, -1e3));
        })!;
    }

    /// <summary>How far a weight lies outside its bounds, if one does, with the gradient of that.</summary>
    internal static double? OutsideBox(double[] logH, double[] gradient, int first)
    {
        for (int i = first; i < logH.Length; i++)
        {
            if (Math.Abs(logH[i]) > MaxLogWeight)
            {
                gradient[i] = Math.Sign(logH[i]);
                return Math.Abs(logH[i]) - MaxLogWeight;
            }
        }

        return null;
    }

    /// <summary>
    /// ln ‖diag(√h) B diag(exp(fading/2)/√h)‖₂, and the squares of the two singular vectors, which give its gradient.
    /// </summary>
    internal static (double Value, double[] Entering, double[] Leaving) LogNorm(double[,] matrix, double[] logH, double[] fading)
    {
        int size = logH.Length;
        var scaled = new double[size][];
        for (int j = 0; j < size; j++)
        {
            scaled[j] = new double[size];
            for (int i = 0; i < size; i++)
                scaled[j][i] = matrix[i, j] == 0 ? 0 : matrix[i, j] * Math.Exp(Math.Min(logH[i] - logH[j] + fading[j], 300) / 2);
        }

        double[] leaving = StrongestDirection(scaled), entering = new double[size];
        for (int j = 0; j < size; j++)
            Numerics.AddScaled(entering, leaving[j], scaled[j]);
        double square = Numerics.Dot(entering, entering);
        for (int i = 0; i < size; i++)
            (entering[i], leaving[i]) =
                (square > 0 ? entering[i] * entering[i] / square : leaving[i] * leaving[i], leaving[i] * leaving[i]);
        return (Math.Log(square) / 2, entering, leaving);
    }

    private static double[] StrongestDirection(double[][] columns)
    {
        int size = columns.Length;
        double Gram(int i, int j) => Numerics.Dot(columns[i], columns[j]);
        if (size != 2)
            return Numerics.Eigen(Matrix<double>.Build.Dense(size, size, Gram)).Vectors.Column(size - 1).ToArray();
        var (sin, cos) = Math.SinCos(Math.Atan2(2 * Gram(0, 1), Gram(0, 0) - Gram(1, 1)) / 2);
        return [cos, sin];
    }

    private static void RequireSquare(double[,] matrix) => Require.That(
        matrix.Length > 0 && matrix.GetLength(0) == matrix.GetLength(1) && matrix.Cast<double>().All(double.IsFinite),
        "It must be square and finite.",
        nameof(matrix));
}
