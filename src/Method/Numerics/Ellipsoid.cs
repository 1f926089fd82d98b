namespace Stressloop.Method;

/// <summary>Minimises a convex function that need not be smooth over a convex set, in a few dimensions, by the ellipsoid method.</summary>
internal static class Ellipsoid
{
    /// <summary>
    /// Looks at one point. Inside the set it gives the function's value, outside it how far a constraint is exceeded, and either way it
    /// adds that figure's gradient to <paramref name="gradient"/>.
    /// </summary>
    public delegate (bool Inside, double Value) Oracle(double[] point, double[] gradient);

    /// <summary>The best point within <paramref name="radius"/> of the origin, or null when none was inside the set.</summary>
    public static double[]? Minimise(int size, double radius, Oracle oracle)
    {
        // The ellipsoid is centre + axes · (unit ball). Updating the axes, not their square, keeps it from collapsing in rounding.
        double[] centre = new double[size], gradient = new double[size], normal = new double[size];
        double[][] axes = [.. Enumerable.Range(0, size).Select(i => Enumerable.Range(0, size).Select(j => i == j ? radius : 0).ToArray())];
        double[]? best = null;
        double lowest = double.PositiveInfinity;
        for (int i = 0; i < 80 * size * (size + 1); i++)
        {
            Array.Clear(gradient);
            var (inside, value) = oracle(centre, gradient);
            if (inside && value < lowest)
                (best, lowest) = ([.. centre], value);
            Array.Clear(normal);
            for (int row = 0; row < size; row++)
                Numerics.AddScaled(normal, gradient[row], axes[row]);
            double reach = Math.Sqrt(Numerics.Dot(normal, normal));
            double excess = inside ? value - lowest : value;
            if (!(reach - excess > (inside ? 1e-11 + (1e-7 * Math.Abs(lowest)) : 0)))
                break;
            Cut(centre, axes, normal, reach, excess / reach);
        }

        return best;
    }

    private static void Cut(double[] centre, double[][] axes, double[] normal, double reach, double depth)
    {
        int n = centre.Length;
        double shift = (1 + (n * depth)) / (n + 1);
        double along = n * (1 - depth) / (n + 1), across = n * Math.Sqrt((1 - (depth * depth)) / ((n * n) - 1));
        for (int row = 0; row < n; row++)
        {
            double direction = Numerics.Dot(axes[row], normal) / reach;
            centre[row] -= shift * direction;
            for (int column = 0; column < n; column++)
                axes[row][column] = (across * axes[row][column]) + ((along - across) * direction * normal[column] / reach);
        }
    }
}
