namespace Stressloop.Design.Loop;

/// <summary>A complex 2 × 2 matrix [[A, B], [C, D]], at four frequencies.</summary>
internal readonly record struct Matrix2(Complex4 A, Complex4 B, Complex4 C, Complex4 D)
{
    public static Matrix2 operator *(in Matrix2 x, in Matrix2 y) =>
        new((x.A * y.A) + (x.B * y.C), (x.A * y.B) + (x.B * y.D), (x.C * y.A) + (x.D * y.C), (x.C * y.B) + (x.D * y.D));

    /// <summary>This plus a multiple of another.</summary>
    public Matrix2 Plus(in Complex4 factor, in Matrix2 x) => new(A + (factor * x.A), B + (factor * x.B), C + (factor * x.C), D + (factor * x.D));

    /// <summary>det(shift · I + this).</summary>
    public Complex4 Determinant(double shift) => ((shift + A) * (shift + D)) - (B * C);
}
