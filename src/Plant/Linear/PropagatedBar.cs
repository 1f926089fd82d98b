using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using Stressloop.Hal;

namespace Stressloop.Plant.Linear;

/// <summary>
/// A short, stiff specimen, advanced a whole cycle at a time by the precomputed power of the step of <see cref="WaveBar"/>.
/// </summary>
/// <remarks>
/// Such a bar carries a nearly uniform stress, so it feels the slope through one weighted mean along its length. The modes are turned into
/// the eigenvectors of that mean's Galerkin matrix. Each then is a specimen with a slope profile of its own and a small propagator. What
/// still couples them has a mean of zero along the bar, and is left out: see <see cref="CouplingLeftOut"/>. One specimen is exact.
/// </remarks>
internal sealed class PropagatedBar : IModalBar
{
    // Smaller entries would make denormal products, which are slow.
    private const double Negligible = 1e-100;

    private readonly Matrix<double> turn;
    private readonly double[] constant;
    private readonly int size;
    private readonly int endLength;
    private readonly double[][] propagators;
    private readonly double[][] states;
    private readonly double[] unitStress;
    private readonly double[] before;

    public PropagatedBar(WaveGrid grid, RigModel rig, SlopeExpansion slope, InitialDeviation start)
    {
        Grid = grid;
        turn = EigenvectorsOfTheMean(grid, slope);
        constant = turn.Row(0).ToArray();

        var layout = new WaveBar(grid, rig, SlopeExpansion.Certain(slope.Mean), start);
        int[] live = layout.LiveEntries;
        (size, endLength) = (live.Length, BarEnd.StateLength(rig));
        before = new double[size + 2];
        unitStress = [.. live.Select(entry => layout.UnitStress[entry])];
        states = [.. constant.Select(share => live.Select(entry => share * layout.State[entry]).ToArray())];
        propagators =
        [
            .. turn.EnumerateColumns().Select(mode => CyclePropagator(new WaveBar(grid, rig, SlopeOf(mode, slope), start), grid.StepsPerCycle)),
        ];
    }

    public WaveGrid Grid { get; }

    /// <summary>
    /// The standard deviation of the slope times the transit time. The coupling that is left out changes the stress by less than about
    /// this share of itself, and only while waves ring.
    /// </summary>
    public static double CouplingLeftOut(WaveGrid grid, SlopeExpansion slope)
    {
        var (centres, faces) = grid.TransitIntegrals(x => Math.Sqrt(slope.Shapes.Sum(shape => shape(x) * shape(x))));
        return centres.Sum() + faces.Sum();
    }

    public double[] FromChaos(double[] coefficients) => turn.TransposeThisAndMultiply(Vector<double>.Build.Dense(coefficients)).ToArray();

    public (double RightGoing, double LeftGoing) Waves(int mode, int cell) => (states[mode][cell], states[mode][Grid.Cells + cell]);

    public Ends Reading(int mode) => new(
        BarEnd.Reading(states[mode].AsSpan(size - (2 * endLength))), BarEnd.Reading(states[mode].AsSpan(size - endLength)));

    public Ends Travel(int mode) =>
        new(BarEnd.Travel(states[mode].AsSpan(size - (2 * endLength))), BarEnd.Travel(states[mode].AsSpan(size - endLength)));

    public void Advance(ReadOnlySpan<Ends> commandsMmS)
    {
        for (int mode = 0; mode < states.Length; mode++)
        {
            double[] state = states[mode];
            state.CopyTo(before, 0);
            (before[size], before[size + 1]) = commandsMmS[mode];
            for (int row = 0; row < size; row++)
                state[row] = TensorPrimitives.Dot(propagators[mode].AsSpan(row * before.Length, before.Length), before);
        }
    }

    public void AddStress(double stressMpa)
    {
        for (int mode = 0; mode < states.Length; mode++)
            TensorPrimitives.MultiplyAdd(unitStress, constant[mode] * stressMpa, states[mode], states[mode]);
    }

    /// <summary>Each stretch counts by its compliance, dx / (E A), which is its transit time over its impedance.</summary>
    private static Matrix<double> EigenvectorsOfTheMean(WaveGrid grid, SlopeExpansion slope)
    {
        double[] means = [.. slope.Shapes.Select(grid.TransitIntegrals).Select(shape => grid.Segments.Sum(segment =>
            Enumerable.Range(segment.FirstCell, segment.Cells).Sum(cell => shape.Centres[cell] + shape.Faces[cell]) / segment.Impedance))];
        var galerkin = Matrix<double>.Build.Dense(slope.Modes, slope.Modes);
        for (int row = 0; row < slope.Modes; row++)
        {
            foreach (var link in slope.Links(row))
                galerkin[row, link.Mode] += link.Weight * means[link.Germ];
        }

        return galerkin.Evd(Symmetricity.Symmetric).EigenVectors;
    }

    /// <summary>The diagonal entry of the Galerkin matrix of the slope for this eigenvector, along the bar.</summary>
    private static SlopeExpansion SlopeOf(Vector<double> mode, SlopeExpansion slope)
    {
        double[] germs = new double[slope.Shapes.Count];
        for (int row = 0; row < slope.Modes; row++)
        {
            foreach (var link in slope.Links(row))
                germs[link.Germ] += mode[row] * link.Weight * mode[link.Mode];
        }

        return SlopeExpansion.Certain(x => slope.Mean(x) + germs.Select((germ, term) => germ * slope.Shapes[term](x)).Sum());
    }

    /// <summary>The rows that give the state after a cycle from the state before it and the two commands.</summary>
    private static double[] CyclePropagator(WaveBar bar, long steps)
    {
        int[] live = bar.LiveEntries;
        int order = live.Length + 2;
        double[] step = new double[order * order];
        for (int column = 0; column < order; column++)
        {
            bar.State.Clear();
            if (column < live.Length)
                bar.State[live[column]] = 1;
            else
                step[(column * order) + column] = 1;
            bar.Step([new Ends(column == live.Length ? 1 : 0, column == live.Length + 1 ? 1 : 0)]);
            for (int row = 0; row < live.Length; row++)
                step[(row * order) + column] = bar.State[live[row]];
        }

        double[] power = step;
        for (int bit = (int)long.Log2(steps) - 1; bit >= 0; bit--)
        {
            power = Multiply(power, power, order);
            if (((steps >> bit) & 1) == 1)
                power = Multiply(step, power, order);
        }

        return power;
    }

    /// <summary>Unlike the general product, this skips the zeros of the sparse step, and keeps denormal numbers out.</summary>
    private static double[] Multiply(double[] a, double[] b, int order)
    {
        double[] product = new double[order * order];
        for (int row = 0; row < order; row++)
        {
            var sum = product.AsSpan(row * order, order);
            for (int k = 0; k < order; k++)
            {
                if (a[(row * order) + k] != 0)
                    TensorPrimitives.MultiplyAdd(b.AsSpan(k * order, order), a[(row * order) + k], sum, sum);
            }

            foreach (ref double entry in sum)
                entry = Math.Abs(entry) < Negligible ? 0 : entry;
        }

        return product;
    }
}
