using System.Numerics;
using System.Runtime.InteropServices;

namespace Stressloop.Design.Loop;

/// <summary>
/// Whether Φ has a zero to the right of a vertical line, by the argument principle. Unlike a search for roots, it cannot overlook one.
/// Whatever it cannot follow (a zero on the line itself, an overflow) counts as a zero.
/// </summary>
internal sealed class ZeroCount
{
    /// <summary>The contour reaches a little past the Nyquist frequency, so that a zero exactly there lies inside it.</summary>
    public const double Overlap = 1.02;

    private const int MaxHalvings = 44;
    private const int MaxExtraPoints = 200_000;

    // How near to 1 the return difference must stay on the contour's right edge.
    private const double WeakLoop = 0.3;

    private readonly SampledLoop loop;
    private readonly double abscissa;

    // Every point at which Φ has been evaluated, and its value there.
    private readonly List<Complex> points = [], values = [];

    // How often Φ's path has crossed the negative real axis, anticlockwise.
    private int crossings;

    public ZeroCount(SampledLoop loop, double abscissa)
    {
        (this.loop, this.abscissa) = (loop, abscissa);
        double top = Overlap * Math.PI / loop.Case.PeriodS;
        double right = RightEdge(loop, abscissa);
        points.Add(abscissa);

        // Φ is real on the real axis, so the upper half of the rectangle will do. Φ is sampled at least four times in its fastest turn.
        double step = Math.PI / loop.MemoryS;
        WalkTo(new Complex(abscissa, top), step);
        if (double.IsFinite(right))
        {
            for (double along = step; abscissa + along < right; along *= 1.5)
                WalkTo(new Complex(abscissa + along, top), along);
            WalkTo(new Complex(right, top), right - abscissa);
            WalkTo(right, Math.PI / loop.LoopMemoryS);
        }

        Evaluate();
        double between = values[^1].Phase - values[0].Phase;
        IsClear = Follow() && double.IsFinite(right) && Math.Abs(between + (2 * Math.PI * crossings)) < 0.5;
    }

    /// <summary>True only if there is no zero to the right of the line.</summary>
    public bool IsClear { get; }

    /// <summary>A line beyond which the open loop has no pole and the loop gain is too small to make a zero; infinity if none is found.</summary>
    public static double RightEdge(SampledLoop loop, double beyond)
    {
        double period = loop.Case.PeriodS;
        var line = new Complex[5];
        for (double cycles = 1; cycles <= 16; cycles *= 2)
        {
            double edge = Math.Max(loop.OpenLoopBound, beyond) + (cycles / period);
            for (int i = 0; i < line.Length; i++)
                line[i] = new Complex(edge, i * Math.PI / (4 * period));
            if (loop.IsWeakAt(line, WeakLoop))
                return edge;
        }

        return double.PositiveInfinity;
    }

    /// <summary>Where zeros seem to lie, judging by the dips of |Φ| along the line; the rightmost first, and at most so many.</summary>
    public List<Complex> Suspects(int most)
    {
        List<int> line = [];
        for (int i = 0; i < points.Count; i++)
        {
            if (points[i].Real == abscissa)
                line.Add(i);
        }

        line.Sort((a, b) => points[a].Imaginary.CompareTo(points[b].Imaginary));
        List<Complex> suspects = [];
        for (int i = 0; i < line.Count - 1; i++)
        {
            int here = line[i], next = line[i + 1];
            double size = values[here].Magnitude;
            if (i > 0 && !(size <= values[line[i - 1]].Magnitude && (i == line.Count - 2 || size <= values[next].Magnitude)))
                continue;
            var zero = points[here] - (values[here] * (points[next] - points[here]) / (values[next] - values[here]));
            if (Complex.IsFinite(zero))
                suspects.Add(zero);
        }

        return Roots.RightmostFirst(suspects).GetRange(0, Math.Min(most, suspects.Count));
    }

    /// <summary>Whether Φ keeps much closer to the two chords through these values than they come to the origin; null if it is not a number.</summary>
    private static bool? IsStraight(Complex start, Complex middle, Complex end)
    {
        // Ratios are safe from overflow. Each chord runs from 1 to its ratio.
        Complex first = (start / middle) - 1, second = (end / middle) - 1;
        if (!Complex.IsFinite(first) || !Complex.IsFinite(second))
            return null;
        double twiceTheBend = Math.Sqrt(Square(first + second));
        return twiceTheBend <= Math.Min(Clearance(first), Clearance(second));
    }

    /// <summary>How close a chord that begins at 1 comes to the origin.</summary>
    private static double Clearance(Complex chord)
    {
        double square = Square(chord);
        return square == 0 ? 1 : Math.Sqrt(Square(1 + (Math.Clamp(-chord.Real / square, 0, 1) * chord)));
    }

    private static double Square(Complex z) => (z.Real * z.Real) + (z.Imaginary * z.Imaginary);

    /// <summary>Whether the chord between two values crosses the negative real axis, and which way round.</summary>
    private static int Crossing(Complex from, Complex to) => double.IsNegative(from.Imaginary) == double.IsNegative(to.Imaginary)
        ? 0
        : (int)Math.Round(((to / from).Phase - (to.Phase - from.Phase)) / (2 * Math.PI));

    private static List<int> Add(List<int> stretches, int from, int to)
    {
        stretches.Add(from);
        stretches.Add(to);
        return stretches;
    }

    /// <summary>Gives the new points their values.</summary>
    private void Evaluate()
    {
        int known = values.Count;
        CollectionsMarshal.SetCount(values, points.Count);
        loop.At(CollectionsMarshal.AsSpan(points)[known..], CollectionsMarshal.AsSpan(values)[known..]);
    }

    private void WalkTo(Complex end, double step)
    {
        Complex start = points[^1], way = end - start;
        int steps = Math.Max(1, (int)Math.Ceiling(way.Magnitude / step));
        for (int i = 1; i <= steps; i++)
            points.Add(new Complex(start.Real + (way.Real * i / steps), start.Imaginary + (way.Imaginary * i / steps)));
    }

    /// <summary>Halves every stretch of the contour until Φ is straight along it, all stretches together, and counts the crossings.</summary>
    /// <returns>False if Φ could not be followed.</returns>
    private bool Follow()
    {
        // Each stretch is two indices in a row.
        List<int> stretches = [];
        for (int i = 1; i < points.Count; i++)
            Add(stretches, i - 1, i);

        for (int halvings = 0, extraPoints = 0; stretches.Count > 0; halvings++)
        {
            int firstNew = points.Count;
            for (int i = 0; i < stretches.Count; i += 2)
                points.Add((points[stretches[i]] + points[stretches[i + 1]]) * 0.5);
            Evaluate();

            List<int> halves = [];
            for (int i = 0; i < stretches.Count; i += 2)
            {
                int from = stretches[i], middle = firstNew + (i / 2), to = stretches[i + 1];
                bool? isStraight = IsStraight(values[from], values[middle], values[to]);
                if (isStraight == true)
                    crossings += Crossing(values[from], values[middle]) + Crossing(values[middle], values[to]);
                else if (isStraight is null || halvings == MaxHalvings || ++extraPoints > MaxExtraPoints)
                    return false;
                else
                    Add(Add(halves, from, middle), middle, to);
            }

            stretches = halves;
        }

        return true;
    }
}
