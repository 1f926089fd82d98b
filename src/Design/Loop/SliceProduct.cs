using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Stressloop.Design.Loop;

/// <summary>
/// The product of many slices that differ only in slope, with each row in one vector, because this is where a certificate spends its time.
/// It must call nothing, not even an operator of <see cref="Complex"/>: those are precompiled as SSE code, and on some processors a call
/// into that while wide registers are in use makes a design several times slower.
/// </summary>
internal static class SliceProduct
{
    /// <summary>
    /// Multiplies <paramref name="start"/> from the left by each slope's slice in turn. That is the quadratic through the three given ones,
    /// which belong to the slope <paramref name="middle"/> and to those <paramref name="half"/> below and above it.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Matrix2 Apply(in Matrix2 low, in Matrix2 centre, in Matrix2 high, double[] slopes, double middle, double half, in Matrix2 start)
    {
        Vector256<double> top = Row(start.A, start.B), bottom = Row(start.C, start.D);
        foreach (double slope in slopes)
        {
            double t = (slope - middle) / half;
            var weights = (t * (t - 1) / 2, 1 - (t * t), t * (t + 1) / 2);
            Complex diagonal = Blend(weights, low.A, centre.A, high.A);
            var upper = Times(diagonal, top) + Times(Blend(weights, low.B, centre.B, high.B), bottom);
            bottom = Times(Blend(weights, low.C, centre.C, high.C), top) + Times(diagonal, bottom);
            top = upper;
        }

        return new Matrix2(new(top[0], top[1]), new(top[2], top[3]), new(bottom[0], bottom[1]), new(bottom[2], bottom[3]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Row(Complex left, Complex right) => Vector256.Create(left.Real, left.Imaginary, right.Real, right.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Blend((double Low, double Centre, double High) by, Complex low, Complex centre, Complex high) => new(
        (by.Low * low.Real) + (by.Centre * centre.Real) + (by.High * high.Real),
        (by.Low * low.Imaginary) + (by.Centre * centre.Imaginary) + (by.High * high.Imaginary));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Times(Complex factor, Vector256<double> row) =>
        (row * factor.Real) + (Vector256.Shuffle(row, Vector256.Create(1L, 0, 3, 2)) * Vector256.Create(-1.0, 1, -1, 1) * factor.Imaginary);
}
