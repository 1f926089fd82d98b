using System.Numerics;
using System.Runtime.CompilerServices;
using Stressloop.Method;

namespace Stressloop.Plant.Linear;

/// <summary>
/// Half a step for every mode: at each of a row of points two waves meet, both gain the same share of the stress there, and they change
/// places in memory, which is what moves them. For one specimen the share is g = u / (1 − u) with u = ½ ∫ s dx / c; the germs add the
/// Galerkin product with the neighbouring modes. It is vectorised across cells.
/// </summary>
internal sealed class SourceSweep
{
    private readonly int width;
    private readonly AlignedBuffer meanShare;
    private readonly AlignedBuffer shapeShares;
    private readonly AlignedBuffer blockStresses;
    private readonly Link[][] links;

    /// <param name="width">Points in a row: a multiple of <see cref="Block"/>.</param>
    /// <param name="mean">∫ s dx / c at each point.</param>
    /// <param name="shapes">The same for each germ's shape.</param>
    /// <param name="slope">Its links couple the modes.</param>
    public SourceSweep(int width, double[] mean, IReadOnlyList<double[]> shapes, SlopeExpansion slope)
    {
        this.width = width;
        blockStresses = new AlignedBuffer(slope.Modes * Block);
        meanShare = new AlignedBuffer(width);
        shapeShares = new AlignedBuffer(shapes.Count * width);
        for (int i = 0; i < mean.Length; i++)
        {
            double u = mean[i] / 2;
            meanShare.Span[i] = u / (1 - u);
            for (int term = 0; term < shapes.Count; term++)
                shapeShares.Span[(term * width) + i] = shapes[term][i] / 2 / ((1 - u) * (1 - u));
        }

        links =
        [
            .. Enumerable.Range(0, slope.Modes)
                .Select(mode => slope.Links(mode).Select(link => new Link(link.Mode * Block, link.Germ * width, link.Weight)).ToArray()),
        ];
    }

    /// <summary>The points that one pass of the inner loop covers.</summary>
    public static int Block => 4 * Vector<double>.Count;

    /// <param name="state">Every mode's waves, <paramref name="stride"/> apart.</param>
    /// <param name="stride">The length of one mode's state.</param>
    /// <param name="first">Where one of the two rows of waves starts within a mode.</param>
    /// <param name="second">Where the other starts.</param>
    public unsafe void Apply(Span<double> state, int stride, int first, int second)
    {
        fixed (double* waves = state, stresses = blockStresses.Span, mean = meanShare.Span, shapes = shapeShares.Span)
        {
            if (shapeShares.Span.Length == 0)
            {
                for (int mode = 0; mode < links.Length; mode++)
                    ScatterUncoupled(waves + (mode * stride) + first, waves + (mode * stride) + second, mean);
                return;
            }

            // One block of all modes fits the first-level cache, where whole rows would not.
            for (int i = 0; i < width; i += Block)
            {
                AddBlock(waves + first + i, waves + second + i, stride, stresses);
                ScatterBlock(waves + first + i, waves + second + i, stride, mean + i, shapes + i, stresses);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Meet(double* a, double* b, double* mean, Vector<double> fromNeighbours)
    {
        var (x, y) = (Vector.Load(a), Vector.Load(b));
        var gain = Vector.MultiplyAddEstimate(Vector.Load(mean), x + y, fromNeighbours);
        (y + gain).Store(a);
        (x + gain).Store(b);
    }

    private unsafe void ScatterUncoupled(double* a, double* b, double* mean)
    {
        for (nint i = 0, end = width; i < end; i += Vector<double>.Count)
            Meet(a + i, b + i, mean + i, Vector<double>.Zero);
    }

    private unsafe void AddBlock(double* a, double* b, nint stride, double* sum)
    {
        for (int modes = links.Length; modes > 0; modes--, a += stride, b += stride, sum += Block)
        {
            for (int i = 0; i < 4; i++)
                (Vector.Load(a + (i * Vector<double>.Count)) + Vector.Load(b + (i * Vector<double>.Count))).Store(sum + (i * Vector<double>.Count));
        }
    }

    private unsafe void ScatterBlock(double* a, double* b, nint stride, double* mean, double* shapes, double* stresses)
    {
        int n = Vector<double>.Count;
        foreach (var neighbours in links)
        {
            // Four sums at once hide the latency of the multiply-add and share the cost of walking the links.
            Vector<double> q0 = default, q1 = default, q2 = default, q3 = default;
            foreach (var link in neighbours)
            {
                var weight = new Vector<double>(link.Weight);
                double* shape = shapes + link.Shape;
                double* stress = stresses + link.Stress;
                q0 = Vector.MultiplyAddEstimate(weight * Vector.Load(shape), Vector.Load(stress), q0);
                q1 = Vector.MultiplyAddEstimate(weight * Vector.Load(shape + n), Vector.Load(stress + n), q1);
                q2 = Vector.MultiplyAddEstimate(weight * Vector.Load(shape + (2 * n)), Vector.Load(stress + (2 * n)), q2);
                q3 = Vector.MultiplyAddEstimate(weight * Vector.Load(shape + (3 * n)), Vector.Load(stress + (3 * n)), q3);
            }

            Meet(a, b, mean, q0);
            Meet(a + n, b + n, mean + n, q1);
            Meet(a + (2 * n), b + (2 * n), mean + (2 * n), q2);
            Meet(a + (3 * n), b + (3 * n), mean + (3 * n), q3);
            a += stride;
            b += stride;
        }
    }

    /// <summary>A link of the chaos, with its mode and germ as offsets into the rows of stresses and shapes.</summary>
    private readonly record struct Link(int Stress, int Shape, double Weight);
}
