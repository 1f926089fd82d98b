using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;

namespace Stressloop.Design.Loop;

/// <summary>
/// Four complex numbers that are worked on at once. A certificate spends its time on one formula at many frequencies. Code that uses these
/// must not call into <see cref="Complex"/> in its inner loops: that is precompiled as SSE code, and on some processors a call into it while
/// wide registers are in use is several times slower.
/// </summary>
internal readonly struct Complex4(Vector256<double> real, Vector256<double> imaginary)
{
    public const int Count = 4;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public Vector256<double> Real { get; } = real;

    public Vector256<double> Imaginary { get; } = imaginary;

    /// <summary>|z|², which overflows where |z| is beyond 10¹⁵⁴.</summary>
    public Vector256<double> Square => Vector256.MultiplyAddEstimate(Real, Real, Imaginary * Imaginary);

    public Vector256<double> Magnitude => Vector256.Sqrt(Square);

    public Complex4 Conjugate => new(Real, -Imaginary);

    public Complex this[int lane] => new(Real[lane], Imaginary[lane]);

    [MethodImpl(Inline)]
    public static implicit operator Complex4(double value) => new(Vector256.Create(value), Vector256<double>.Zero);

    [MethodImpl(Inline)]
    public static Complex4 operator +(Complex4 x, Complex4 y) => new(x.Real + y.Real, x.Imaginary + y.Imaginary);

    [MethodImpl(Inline)]
    public static Complex4 operator -(Complex4 x, Complex4 y) => new(x.Real - y.Real, x.Imaginary - y.Imaginary);

    [MethodImpl(Inline)]
    public static Complex4 operator *(double factor, Complex4 x) => new(x.Real * factor, x.Imaginary * factor);

    [MethodImpl(Inline)]
    public static Complex4 operator *(Vector256<double> factor, Complex4 x) => new(x.Real * factor, x.Imaginary * factor);

    [MethodImpl(Inline)]
    public static Complex4 operator *(Complex4 x, Complex4 y) => new(
        Vector256.MultiplyAddEstimate(-x.Imaginary, y.Imaginary, x.Real * y.Real), Vector256.MultiplyAddEstimate(x.Real, y.Imaginary, x.Imaginary * y.Real));

    /// <summary>Not a number where the divisor's square overflows.</summary>
    [MethodImpl(Inline)]
    public static Complex4 operator /(Complex4 x, Complex4 y)
    {
        var square = y.Square;
        return ((Vector256<double>.One / square) + (square * 0)) * (x * y.Conjugate);
    }

    /// <summary>The first four; the last is repeated if there are fewer.</summary>
    public static Complex4 Of(ReadOnlySpan<Complex> values)
    {
        int last = values.Length - 1;
        Complex a = values[0], b = values[Math.Min(1, last)], c = values[Math.Min(2, last)], d = values[Math.Min(3, last)];
        return new(Vector256.Create(a.Real, b.Real, c.Real, d.Real), Vector256.Create(a.Imaginary, b.Imaginary, c.Imaginary, d.Imaginary));
    }

    /// <summary>Where the mask is set, the first; elsewhere the second.</summary>
    public static Complex4 Select(Vector256<double> mask, Complex4 x, Complex4 y) =>
        new(Vector256.ConditionalSelect(mask, x.Real, y.Real), Vector256.ConditionalSelect(mask, x.Imaginary, y.Imaginary));

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Complex4 Exp(in Complex4 x)
    {
        var (sin, cos) = Vector256.SinCos(x.Imaginary);
        return Exp(x.Real) * new Complex4(cos, sin);
    }

    /// <summary>The library's, which is long enough to be compiled only once.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Vector256<double> Exp(Vector256<double> x) => Vector256.Exp(x);

    /// <summary>The root whose real part is not negative.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Complex4 Sqrt(in Complex4 x)
    {
        var large = Vector256.Sqrt((x.Magnitude + Vector256.Abs(x.Real)) * 0.5);
        var small = Vector256.AndNot(x.Imaginary / (large + large), Vector256.Equals(large, Vector256<double>.Zero));
        var onTheLeft = Vector256.LessThan(x.Real, Vector256<double>.Zero);
        return Select(onTheLeft, new(Vector256.Abs(small), Vector256.CopySign(large, x.Imaginary)), new(large, small));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Complex4 Pow(in Complex4 x, int exponent)
    {
        Complex4 power = exponent % 2 == 1 ? x : 1, square = x;
        while ((exponent /= 2) > 0)
        {
            square *= square;
            if (exponent % 2 == 1)
                power *= square;
        }

        return power;
    }

    /// <summary>A polynomial's values here.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Complex4 Into(Polynomial polynomial)
    {
        double[] coefficients = polynomial.Coefficients;
        Complex4 s = this, value = coefficients.Length > 0 ? coefficients[^1] : 0;
        for (int power = coefficients.Length - 2; power >= 0; power--)
            value = (value * s) + coefficients[power];
        return value;
    }

    /// <summary>Fills as many as there is room for.</summary>
    public void CopyTo(Span<Complex> values)
    {
        for (int lane = 0; lane < Math.Min(Count, values.Length); lane++)
            values[lane] = this[lane];
    }
}
