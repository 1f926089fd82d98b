using System.Numerics;

namespace Stressloop.Plant.Linear;

/// <summary>
/// Half a step for every mode: at each of a row of points two waves meet, both gain the same share of the stress there, and they change
/// places in memory, which is what moves them. For one specimen the share is g = u / (1 − u) with u = ½ ∫ s dx / c; the germs add the
/// Galerkin product with the neighbouring modes. It is vectorised across cells.
/// </summary>
internal sealed class SourceSweep
{
    private readonly int width;
    private readonly double[] meanShare;
    private readonly double[] shapeShares;
    private readonly Link[][] links;

    /// <param name="width">Points in a row: a multiple of <see cref="Block"/>.</param>
    /// <param name="mean">∫ s dx / c at each point.</param>
    /// <param name="shapes">The same for each germ's shape.</param>
    /// <param name="slope">Its links couple the modes.</param>
    public SourceSweep(int width, double[] mean, IReadOnlyList<double[]> shapes, SlopeExpansion slope)
    {
        this.width = width;
        meanShare = new double[width];
        shapeShares = new double[shapes.Count * width];
        for (int i = 0; i < mean.Length; i++)
        {
            double u = mean[i] / 2;
            meanShare[i] = u / (1 - u);
            for (int term = 0; term < shapes.Count; term++)
                shapeShares[(term * width) + i] = shapes[term][i] / 2 / ((1 - u) * (1 - u));
        }

        links =
        [
            .. Enumerable.Range(0, slope.Modes)
                .Select(mode => slope.Links(mode).Select(link => new Link(link.Mode * width, link.Germ * width, link.Weight)).ToArray()),
        ];
    }

    /// <summary>The points that one pass of the inner loop covers.</summary>
    public static int Block => 4 * Vector<double>.Count;

    /// <param name="state">Every mode's waves, <paramref name="stride"/> apart.</param>
    /// <param name="stride">The length of one mode's state.</param>
    /// <param name="first">Where one of the two rows of waves starts within a mode.</param>
    /// <param name="second">Where the other starts.</param>
    /// <param name="stress">Room for one row of each mode.</param>
    public unsafe void Apply(double[] state, int stride, int first, int second, double[] stress)
    {
        int modes = links.Length;
        fixed (double* waves = state, stresses = stress, mean = meanShare, shapes = shapeShares)
        {
            for (int mode = 0; shapeShares.Length > 0 && mode < modes; mode++)
                Add(waves + (mode * stride) + first, waves + (mode * stride) + second, stresses + (mode * width));
            for (int mode = 0; mode < modes; mode++)
                Scatter(waves + (mode * stride) + first, waves + (mode * stride) + second, mean, shapes, stresses, links[mode]);
        }
    }

    private static unsafe void Meet(double* a, double* b, double* mean, Vector<double> fromNeighbours)
    {
        var (x, y) = (Vector.Load(a), Vector.Load(b));
        var gain = Vector.MultiplyAddEstimate(Vector.Load(mean), x + y, fromNeighbours);
        (y + gain).Store(a);
        (x + gain).Store(b);
    }

    private unsafe void Add(double* a, double* b, double* sum)
    {
        for (nint i = 0, end = width; i < end; i += Vector<double>.Count)
            (Vector.Load(a + i) + Vector.Load(b + i)).Store(sum + i);
    }

    private unsafe void Scatter(double* a, double* b, double* mean, double* shapes, double* stresses, ReadOnlySpan<Link> neighbours)
    {
        int n = Vector<double>.Count;
        for (nint i = 0, end = width; i < end; i += Block)
        {
            // Four sums at once hide the latency of the multiply-add and share the cost of walking the links.
            Vector<double> q0 = default, q1 = default, q2 = default, q3 = default;
            foreach (ref readonly var link in neighbours)
            {
                var weight = new Vector<double>(link.Weight);
                double* shape = shapes + link.Shape + i;
                double* stress = stresses + link.Stress + i;
                q0 = Vector.MultiplyAddEstimate(weight * Vector.Load(shape), Vector.Load(stress), q0);
                q1 = Vector.MultiplyAddEstimate(weight * Vector.Load(shape + n), Vector.Load(stress + n), q1);
                q2 = Vector.MultiplyAddEstimate(weight * Vector.Load(shape + (2 * n)), Vector.Load(stress + (2 * n)), q2);
                q3 = Vector.MultiplyAddEstimate(weight * Vector.Load(shape + (3 * n)), Vector.Load(stress + (3 * n)), q3);
            }

            Meet(a + i, b + i, mean + i, q0);
            Meet(a + i + n, b + i + n, mean + i + n, q1);
            Meet(a + i + (2 * n), b + i + (2 * n), mean + i + (2 * n), q2);
            Meet(a + i + (3 * n), b + i + (3 * n), mean + i + (3 * n), q3);
        }
    }

    /// <summary>A link of the chaos, with its mode and germ as offsets into the rows of stresses and shapes.</summary>
    private readonly record struct Link(int Stress, int Shape, double Weight);
}
