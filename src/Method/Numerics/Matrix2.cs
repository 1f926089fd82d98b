namespace Stressloop.Method;

/// <summary>The matrix [[A, B], [C, D]].</summary>
internal readonly record struct Matrix2(double A, double B, double C, double D)
{
    public bool IsFinite => double.IsFinite(A + B + C + D);

    public double Norm => Math.Sqrt(Dot(this));

    /// <summary>A bound on the eigenvalues that does not depend on the units of the two variables.</summary>
    public double Reach => Math.Max(Math.Abs(A), Math.Abs(D)) + Math.Sqrt(Math.Abs(B * C));

    public static Matrix2 operator +(Matrix2 m, Matrix2 n) => new(m.A + n.A, m.B + n.B, m.C + n.C, m.D + n.D);

    public static Matrix2 operator -(Matrix2 m, Matrix2 n) => m + (-1 * n);

    public static Matrix2 operator *(double factor, Matrix2 m) => new(factor * m.A, factor * m.B, factor * m.C, factor * m.D);

    public static Matrix2 operator *(Matrix2 m, Matrix2 n) =>
        new((m.A * n.A) + (m.B * n.C), (m.A * n.B) + (m.B * n.D), (m.C * n.A) + (m.D * n.C), (m.C * n.B) + (m.D * n.D));

    public Matrix2 Inverse() => 1 / ((A * D) - (B * C)) * new Matrix2(D, -B, -C, A);

    public double Dot(Matrix2 other) => (A * other.A) + (B * other.B) + (C * other.C) + (D * other.D);

    /// <summary>Writes the entries row by row.</summary>
    public void CopyTo(Span<double> entries) => (entries[0], entries[1], entries[2], entries[3]) = (A, B, C, D);
}
