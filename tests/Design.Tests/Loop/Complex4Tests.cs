using System.Numerics;
using CsCheck;
using MathNet.Numerics;
using Stressloop.Design.Loop;

namespace Stressloop.Design.Tests.Loop;

public sealed class Complex4Tests
{
    private const string Seed = "0000018ab2Cd";

    // Of any phase, and from tiny to large.
    private static readonly Gen<Complex[]> Fours =
        Gen.Select(Gen.Double[-8, 2.5], Gen.Double[-Math.PI, Math.PI], (decade, phase) => Complex.FromPolarCoordinates(Math.Pow(10, decade), phase)).Array[4];

    [Fact]
    public void Each_lane_gives_what_one_complex_number_does() => Gen.Select(Fours, Fours, Gen.Int[0, 9]).Sample(
        (xs, ys, exponent) =>
        {
            Complex4 x = Complex4.Of(xs), y = Complex4.Of(ys);
            var polynomial = new Polynomial(3, 0.5, 0, 2);
            for (int lane = 0; lane < Complex4.Count; lane++)
            {
                Close(xs[lane] * ys[lane], (x * y)[lane]);
                Close(xs[lane] / ys[lane], (x / y)[lane]);
                Close(Complex.Exp(xs[lane]), Complex4.Exp(x)[lane]);
                Close(Complex.Sqrt(xs[lane]), Complex4.Sqrt(x)[lane]);
                Close(Complex.Pow(xs[lane], exponent), Complex4.Pow(x, exponent)[lane]);
                Close(polynomial.Evaluate(xs[lane]), x.Into(polynomial)[lane]);
            }
        },
        seed: Seed,
        iter: 2000,
        threads: 1);

    [Fact]
    public void Roots_on_the_axes_are_exact()
    {
        var roots = new Complex[4];
        Complex4.Sqrt(Complex4.Of([0, 4, -4, new Complex(-4, -0.0)])).CopyTo(roots);
        Assert.Equal([0, 2, new Complex(0, 2), new Complex(0, -2)], roots);
    }

    [Theory]
    [InlineData(1e160)]
    [InlineData(1e-170)]
    [InlineData(0)]
    public void A_divisor_out_of_range_gives_no_number_rather_than_a_wrong_one(double divisor) =>
        Assert.False(Complex.IsFinite((1e150 / (Complex4)divisor)[0]));

    private static void Close(Complex expected, Complex actual) =>
        Assert.True((expected - actual).Magnitude <= 1e-12 * expected.Magnitude, $"{actual} is not {expected}");
}
