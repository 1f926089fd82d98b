using System.Numerics;

namespace Stressloop.Design.Loop;

/// <summary>Locates zeros of Φ. What it finds only guides the search; <see cref="ZeroCount"/> decides what is claimed.</summary>
internal static class Roots
{
    /// <summary>The distinct zeros that the guesses lead to, rightmost first.</summary>
    public static List<Complex> From(SampledLoop loop, List<Complex> guesses)
    {
        var found = new List<Complex>();
        foreach (var guess in guesses)
        {
            if (Polish(loop, guess) is { } root && !found.Exists(known => (known - root).Magnitude <= 1e-6 * root.Magnitude))
                found.Add(root);
        }

        return RightmostFirst(found);
    }

    public static List<Complex> RightmostFirst(List<Complex> points)
    {
        points.Sort((a, b) => b.Real.CompareTo(a.Real));
        return points;
    }

    /// <summary>The zero that Muller's method reaches from <paramref name="guess"/>, in the upper half of the strip; null if it strays.</summary>
    public static Complex? Polish(SampledLoop loop, Complex guess)
    {
        double period = loop.Case.PeriodS, top = ZeroCount.Overlap * Math.PI / period;
        double nudge = Math.Min(1e-3 * guess.Magnitude, 0.1 / loop.MemoryS) + 1e-7;
        Complex x0 = guess + nudge, x1 = guess + new Complex(0, nudge), x2 = guess - (nudge / 2);
        Span<Complex> first = stackalloc Complex[3];
        loop.At([x0, x1, x2], first);
        Complex f0 = first[0], f1 = first[1], f2 = first[2];
        for (int iteration = 0; iteration < 30; iteration++)
        {
            Complex slope = (f2 - f1) / (x2 - x1), curvature = (slope - ((f1 - f0) / (x1 - x0))) / (x2 - x0);
            Complex b = slope + (curvature * (x2 - x1)), root = Complex.Sqrt(1 - (4 * (f2 / b) * (curvature / b)));
            var step = -2 * f2 / (b * (1 + root));
            var next = x2 + step;
            if (!Complex.IsFinite(next) || Math.Abs(next.Imaginary) > 1.5 * top || Math.Abs(next.Real) > 40 / period)
                return null;
            if (step.Magnitude <= (1e-9 * next.Magnitude) + 1e-10)
                return Math.Abs(next.Imaginary) <= top ? new Complex(next.Real, Math.Abs(next.Imaginary)) : null;
            (x0, x1, x2, f0, f1, f2) = (x1, x2, next, f1, f2, loop.At(next));
        }

        return null;
    }
}
