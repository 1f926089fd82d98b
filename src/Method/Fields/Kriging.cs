using MathNet.Numerics.LinearAlgebra;

namespace Stressloop.Method;

/// <summary>The value that a random field is known to have at one place.</summary>
/// <param name="Position">Where it was measured.</param>
/// <param name="Value">What was measured.</param>
public readonly record struct Measurement(double Position, double Value);

/// <summary>
/// Conditioning on measurements. With L Lᵀ the correlation among them, the influence g(x) = L⁻¹ k(x*, x) gives the conditioned
/// correlation k(x, y) − g(x)·g(y) and the conditioned mean μ + g(x)·L⁻¹(z* − μ).
/// </summary>
internal sealed class Kriging
{
    // Keeps the factorisation alive when a smooth kernel sees two close measurements as one.
    private const double Nugget = 1e-12;

    private readonly Kernel kernel;
    private readonly double[,] factor = new double[0, 0];
    private readonly double[] surprise;

    public Kriging(Kernel kernel, double priorMean, IReadOnlyList<Measurement> measurements)
    {
        this.kernel = kernel;
        Positions = [.. measurements.Select(measurement => measurement.Position)];
        if (Count > 0)
        {
            var among = Matrix<double>.Build.Dense(
                Count, Count, (i, j) => i == j ? 1 + Nugget : kernel.Correlation(Positions[i] - Positions[j]));
            factor = among.Cholesky().Factor.ToArray();
        }

        surprise = Whiten([.. measurements.Select(measurement => measurement.Value - priorMean)]);
    }

    public double[] Positions { get; }

    public int Count => Positions.Length;

    public double[] Influence(double x) => Count == 0 ? [] : Whiten([.. Positions.Select(at => kernel.Correlation(x - at))]);

    public double MeanShift(double x) => Numerics.Dot(Influence(x), surprise);

    public double Correlation(double x, double y) => kernel.Correlation(x - y) - Numerics.Dot(Influence(x), Influence(y));

    private double[] Whiten(double[] values)
    {
        for (int i = 0; i < Count; i++)
        {
            for (int j = 0; j < i; j++)
                values[i] -= factor[i, j] * values[j];
            values[i] /= factor[i, i];
        }

        return values;
    }
}
