using System.Numerics.Tensors;

namespace Stressloop.Method;

/// <summary>The source's bound for any arc, from the full matrices Q̂.</summary>
internal sealed class DenseSourceBound : SourceBound
{
    private const int ProbeSteps = 16;

    private readonly IReadOnlyList<CharacteristicForm> forms;
    private readonly int modes;
    private readonly double[][] ownTimes;
    private readonly Lazy<SourceProbe[]> probes;

    public DenseSourceBound(GalerkinArc arc, IReadOnlyList<CharacteristicForm> forms)
        : base(arc)
    {
        (this.forms, modes) = (forms, arc.Product.Modes);
        ownTimes = [.. Enumerable.Range(0, 2 * modes).Select(wave => arc.TravelTimes(wave / modes, i => Math.Abs(forms[i].Speeds[wave])))];
        double[] imbalances = [-6, -2, 0, 2, 6];
        probes = new(() => [.. StationsToSearch().SelectMany(station => imbalances.Select(imbalance => Probe(station, imbalance)))]);
    }

    public override SourceProbe[] Probes => probes.Value;

    public override double Lowest(double muHat, double imbalance, bool shared) => Enumerable.Range(0, forms.Count).Min(station =>
    {
        Func<int, double> logWeight = shared
            ? wave => wave < modes ? imbalance - (muHat * LeadAt(station)) : 0
            : wave => (wave < modes ? imbalance : 0) - (muHat * ownTimes[wave][station]);
        return Lanczos.Lowest(2 * modes, Symmetrised(station, RootWeights(station, logWeight))).Value;
    });

    /// <summary>The diagonal of W^½, from the logarithm of W |D̂|.</summary>
    private double[] RootWeights(int station, Func<int, double> logWeight) =>
        [.. forms[station].Speeds.Select((speed, wave) => Math.Exp(logWeight(wave) / 2) / Math.Sqrt(Math.Abs(speed)))];

    /// <summary>The operator M + Mᵀ with M = W^½ Q̂ W^-½.</summary>
    private Action<double[], double[]> Symmetrised(int station, double[] roots)
    {
        int size = roots.Length;
        double[] source = forms[station].Source.AsColumnMajorArray(), weighted = new double[size], product = new double[size];
        return (u, sum) =>
        {
            TensorPrimitives.Multiply(u, roots, weighted);
            Array.Clear(product);
            for (int j = 0; j < size; j++)
            {
                var column = source.AsSpan(j * size, size);
                Numerics.AddScaled(product, u[j] / roots[j], column);
                sum[j] += Numerics.Dot(column, weighted) / roots[j];
            }

            TensorPrimitives.MultiplyAdd(product, roots, sum, sum);
        };
    }

    // The two halves of the worst direction at one imbalance stay nearly worst at others.
    private SourceProbe Probe(int station, double imbalance)
    {
        double[] worst =
            Lanczos.Lowest(2 * modes, Symmetrised(station, RootWeights(station, wave => wave < modes ? imbalance : 0)), ProbeSteps).Vector;
        double[] roots = RootWeights(station, _ => 0);
        double[][] halves = [Unit(worst[..modes]), Unit(worst[modes..])];
        double[] source = forms[station].Source.AsColumnMajorArray();
        return new SourceProbe(LeadAt(station), new Matrix2(Entry(0, 0), Entry(0, 1), Entry(1, 0), Entry(1, 1)));

        double Entry(int row, int column)
        {
            double[] left = [.. halves[row].Select((value, i) => value * roots[(row * modes) + i])];
            return Enumerable.Range(column * modes, modes)
                .Sum(j => Numerics.Dot(left, source.AsSpan((2 * modes * j) + (row * modes))) * halves[column][j % modes] / roots[j]);
        }
    }

    private static double[] Unit(double[] vector)
    {
        double length = TensorPrimitives.Norm<double>(vector);
        return [.. vector.Select((value, i) => length > 0 ? value / length : i == 0 ? 1 : 0)];
    }
}
