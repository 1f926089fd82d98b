using System.Numerics;

namespace Stressloop.Design.Loop;

/// <summary>A complex 2 × 2 matrix [[A, B], [C, D]].</summary>
internal readonly record struct Matrix2(Complex A, Complex B, Complex C, Complex D)
{
    public static Matrix2 Identity => new(1, 0, 0, 1);

    public static Matrix2 operator +(in Matrix2 x, in Matrix2 y) => new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D);

    public static Matrix2 operator *(Complex factor, in Matrix2 x) => new(factor * x.A, factor * x.B, factor * x.C, factor * x.D);

    public static Matrix2 operator *(in Matrix2 x, in Matrix2 y) =>
        new((x.A * y.A) + (x.B * y.C), (x.A * y.B) + (x.B * y.D), (x.C * y.A) + (x.D * y.C), (x.C * y.B) + (x.D * y.D));

    public Complex Determinant() => (A * D) - (B * C);
}
