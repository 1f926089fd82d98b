namespace Stressloop.Method;

/// <summary>The lowest eigenvalue of a symmetric operator, by Lanczos's method with full reorthogonalisation.</summary>
internal static class Lanczos
{
    private const double Tolerance = 1e-6;

    /// <param name="size">The operator's dimension.</param>
    /// <param name="apply">Adds the operator times its first argument to its second.</param>
    /// <param name="maxSteps">Fewer steps give a rougher, and so lower, answer.</param>
    /// <returns>The Ritz value less its residual, so that an unfinished iteration errs on the low side, and the Ritz vector.</returns>
    public static (double Value, double[] Vector) Lowest(int size, Action<double[], double[]> apply, int maxSteps = 200)
    {
        double[] next = Germ.Uniform.Sample(new Random(1), size);
        List<double[]> directions = [];
        List<double> diagonal = [], beside = [Length(next)];
        double scale = 0;
        for (int steps = 1, checkAt = 16; ; steps++)
        {
            directions.Add(Array.ConvertAll(next, value => value / beside[^1]));
            next = new double[size];
            apply(directions[^1], next);
            diagonal.Add(Numerics.Dot(directions[^1], next));
            scale = Math.Max(scale, Length(next));
            Orthogonalise(next, directions);
            beside.Add(Length(next));

            // Written so that an operator that yields NaN ends here too.
            bool exhausted = steps == Math.Min(size, maxSteps) || !(beside[^1] > 1e-12 * scale);
            if (!double.IsFinite(scale))
                return (double.NegativeInfinity, directions[0]);
            if (!exhausted && steps < checkAt)
                continue;
            checkAt += checkAt / 2;
            var (values, vectors) = Numerics.Eigen(Numerics.Tridiagonal(steps, i => diagonal[i], i => beside[i]));
            double residual = Math.Abs(beside[^1] * vectors[steps - 1, 0]);
            if (exhausted || residual <= Tolerance * scale)
                return (values[0] - residual, Combine(directions, vectors.Column(0).ToArray()));
        }
    }

    private static double Length(double[] vector) => Math.Sqrt(Numerics.Dot(vector, vector));

    // Twice, because once leaves a large error when the vector nearly lies in their span.
    private static void Orthogonalise(double[] vector, List<double[]> directions)
    {
        foreach (double[] direction in directions.Concat(directions))
            Numerics.AddScaled(vector, -Numerics.Dot(direction, vector), direction);
    }

    private static double[] Combine(List<double[]> directions, double[] weights)
    {
        double[] sum = new double[directions[0].Length];
        for (int i = 0; i < weights.Length; i++)
            Numerics.AddScaled(sum, weights[i], directions[i]);
        return sum;
    }
}
