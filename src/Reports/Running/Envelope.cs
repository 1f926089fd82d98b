namespace Stressloop.Reports.Running;

/// <summary>A series of any length, thinned to points that keep every peak: the lowest and highest of each stretch.</summary>
/// <param name="mostStretches">An even number. A long series keeps between half as many and this many.</param>
public sealed class Envelope(int mostStretches = 4096)
{
    private readonly List<Stretch> stretches = [];
    private long pointsPerStretch = 1;
    private long points;

    public bool IsEmpty => stretches.TrueForAll(stretch => double.IsNaN(stretch.Low.Y));

    /// <summary>A value that is not finite leaves a gap. So does one beyond single precision, since an axis overflows on the largest.</summary>
    public void Add(double x, double y)
    {
        var point = new Point(x, float.IsFinite((float)y) ? y : double.NaN);
        if (points == mostStretches * pointsPerStretch)
            Halve();
        if (points++ % pointsPerStretch == 0)
            stretches.Add(new Stretch(point, point));
        else
            stretches[^1] = stretches[^1].With(new Stretch(point, point));
    }

    public (double[] X, double[] Y) Points()
    {
        var all = stretches.SelectMany(stretch => new[] { stretch.Low, stretch.High }.OrderBy(point => point.X)).ToList();
        return ([.. all.Select(point => point.X)], [.. all.Select(point => point.Y)]);
    }

    private void Halve()
    {
        var merged = stretches.Chunk(2).Select(pair => pair[0].With(pair[1])).ToList();
        stretches.Clear();
        stretches.AddRange(merged);
        pointsPerStretch *= 2;
    }

    private readonly record struct Point(double X, double Y);

    private readonly record struct Stretch(Point Low, Point High)
    {
        public Stretch With(Stretch next) => double.IsNaN(Low.Y)
            ? next
            : new(next.Low.Y < Low.Y ? next.Low : Low, next.High.Y > High.Y ? next.High : High);
    }
}
