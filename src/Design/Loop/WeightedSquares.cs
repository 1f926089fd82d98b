using System.Numerics.Tensors;

namespace Stressloop.Design.Loop;

/// <summary>The distribution of Σ w_k ξ_k² for independent germs of any one distribution.</summary>
internal static class WeightedSquares
{
    private const int Bins = 2048;

    /// <summary>A value that the sum stays below with at least this probability. Each term is rounded up to a grid, so it errs on the large side.</summary>
    public static double Quantile(IReadOnlyList<double> weights, Func<double, double> germCdf, double probability)
    {
        for (double range = 16 * weights.Max(); ; range *= 2)
        {
            double width = range / Bins;
            var mass = new double[Bins];
            mass[0] = 1;
            foreach (double weight in weights)
                mass = Convolve(mass, x => germCdf(Math.Sqrt(x / weight)) - germCdf(-Math.Sqrt(x / weight)), width);
            double below = 0;
            for (int bin = 0; bin < Bins; bin++)
            {
                if ((below += mass[bin]) >= probability)
                    return bin * width;
            }
        }
    }

    private static double[] Convolve(double[] mass, Func<double, double> termCdf, double width)
    {
        var sum = new double[Bins];
        double before = 0;
        for (int shift = 1; shift < Bins && before < 1; shift++)
        {
            double upTo = termCdf(shift * width);
            TensorPrimitives.MultiplyAdd(mass.AsSpan(0, Bins - shift), upTo - before, sum.AsSpan(shift), sum.AsSpan(shift));
            before = upTo;
        }

        return sum;
    }
}
