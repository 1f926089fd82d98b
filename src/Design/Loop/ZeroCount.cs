using System.Numerics;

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

    private readonly SampledLoop loop;
    private readonly List<(Complex S, Complex Value)> path = [];
    private readonly int pointsOnLine;
    private int extraPoints;
    private double turned;

    public ZeroCount(SampledLoop loop, double abscissa)
    {
        this.loop = loop;
        double top = Overlap * Math.PI / loop.Case.PeriodS;
        double right = RightEdge(loop, abscissa);
        path.Add((abscissa, loop.At(abscissa)));

        // Φ is real on the real axis, so the upper half of the rectangle will do. Φ is sampled at least four times in its fastest turn.
        double step = Math.PI / loop.MemoryS;
        WalkTo(new Complex(abscissa, top), step);
        pointsOnLine = path.Count;
        if (!double.IsFinite(right))
            return;
        for (double along = step; abscissa + along < right; along *= 1.5)
            WalkTo(new Complex(abscissa + along, top), along);
        WalkTo(new Complex(right, top), right - abscissa);
        WalkTo(right, Math.PI / loop.LoopMemoryS);
        IsClear = Math.Abs(turned) < 0.5;
    }

    /// <summary>True only if there is no zero to the right of the line.</summary>
    public bool IsClear { get; }

    /// <summary>Where zeros seem to lie, judging by the dips of |Φ| along the line; rightmost first.</summary>
    public IEnumerable<Complex> Suspects() =>
        Enumerable.Range(0, Math.Max(0, pointsOnLine - 1))
            .Where(i => (i == 0 || Size(i) <= Size(i - 1)) && (Size(i) <= Size(i + 1) || i == pointsOnLine - 2 || i == 0))
            .Select(i => path[i].S - (path[i].Value * (path[i + 1].S - path[i].S) / (path[i + 1].Value - path[i].Value)))
            .Where(Complex.IsFinite)
            .OrderByDescending(s => s.Real);

    /// <summary>A line beyond which the open loop has no pole and the loop gain is too small to make a zero; infinity if none is found.</summary>
    public static double RightEdge(SampledLoop loop, double beyond)
    {
        double period = loop.Case.PeriodS;
        for (double cycles = 1; cycles <= 16; cycles *= 2)
        {
            double edge = Math.Max(loop.OpenLoopBound, beyond) + (cycles / period);
            if (Enumerable.Range(0, 5).All(i => (loop.ReturnDifference(new Complex(edge, i * Math.PI / (4 * period)), out _) - 1).Magnitude < 0.3))
                return edge;
        }

        return double.PositiveInfinity;
    }

    private double Size(int index) => path[index].Value.Magnitude;

    private void WalkTo(Complex end, double step)
    {
        var start = path[^1].S;
        int steps = Math.Max(1, (int)Math.Ceiling((end - start).Magnitude / step));
        for (int i = 1; i <= steps && double.IsFinite(turned); i++)
        {
            var next = start + ((end - start) * i / steps);
            Follow(next, loop.At(next), 0);
        }
    }

    /// <summary>Extends the path, halving the step until Φ keeps much closer to its chords than they come to the origin.</summary>
    private void Follow(Complex to, Complex atTo, int halvings)
    {
        var (from, atFrom) = path[^1];
        var middle = (from + to) / 2;
        var atMiddle = loop.At(middle);
        // Ratios are safe from overflow, and their phases are the angles turned.
        Complex first = atFrom / atMiddle, second = atTo / atMiddle;
        double bend = (1 - ((first + second) / 2)).Magnitude;
        if (bend <= 0.5 * Math.Min(ChordDistance(first), ChordDistance(second)))
        {
            turned += second.Phase - first.Phase;
            path.Add((middle, atMiddle));
            path.Add((to, atTo));
        }
        else if (!double.IsFinite(bend) || halvings == MaxHalvings || ++extraPoints > MaxExtraPoints)
        {
            turned = double.NaN;
        }
        else
        {
            Follow(middle, atMiddle, halvings + 1);
            if (double.IsFinite(turned))
                Follow(to, atTo, halvings + 1);
        }
    }

    /// <summary>How close the chord from 1 to <paramref name="end"/> comes to the origin.</summary>
    private static double ChordDistance(Complex end)
    {
        var chord = end - 1;
        double length = (chord.Real * chord.Real) + (chord.Imaginary * chord.Imaginary);
        return length == 0 ? 1 : (1 + (Math.Clamp(-chord.Real / length, 0, 1) * chord)).Magnitude;
    }
}
