using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Stressloop.Method;

namespace Stressloop.Bench.Galerkin;

/// <summary>What one core can do at best: independent fused multiply-adds on registers, at the width that the step uses.</summary>
internal static class CorePeak
{
    private const int Turns = 5_000_000, Chains = 10;

    public static double FlopsPerUs()
    {
        long start = Stopwatch.GetTimestamp();
        double sum = Vector512.IsHardwareAccelerated ? Wide(Vector512.Create(0.5)) : Native(new Vector<double>(0.5));
        return sum > 0 ? 2.0 * Chains * Simulation.VectorLanes * Turns / Stopwatch.GetElapsedTime(start).TotalMicroseconds : double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double Wide(Vector512<double> x)
    {
        Vector512<double> a = x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x, g = f + x, h = g + x, i = h + x, j = i + x;
        for (int turn = 0; turn < Turns; turn++)
            (a, b, c, d, e, f, g, h, i, j) = (Next(a), Next(b), Next(c), Next(d), Next(e), Next(f), Next(g), Next(h), Next(i), Next(j));
        return (a + b + c + d + e + f + g + h + i + j)[0];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Vector512<double> Next(Vector512<double> sum) => Vector512.MultiplyAddEstimate(x, x, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static double Native(Vector<double> x)
    {
        Vector<double> a = x, b = a + x, c = b + x, d = c + x, e = d + x, f = e + x, g = f + x, h = g + x, i = h + x, j = i + x;
        for (int turn = 0; turn < Turns; turn++)
            (a, b, c, d, e, f, g, h, i, j) = (Next(a), Next(b), Next(c), Next(d), Next(e), Next(f), Next(g), Next(h), Next(i), Next(j));
        return (a + b + c + d + e + f + g + h + i + j)[0];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        Vector<double> Next(Vector<double> sum) => Vector.MultiplyAddEstimate(x, x, sum);
    }
}
