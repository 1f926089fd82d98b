namespace Stressloop.Method;

/// <summary>
/// A number that may vary along an arc and with the germs. Plain numbers convert to it, and arithmetic combines them:
/// <c>100 * (1 + 0.05 * Coefficient.Germ(0))</c>. It remembers how it depends on each germ, which keeps projections exact and cheap.
/// </summary>
public sealed class Coefficient
{
    private readonly Func<double, Func<double[], double>> at;

    private Coefficient(Func<double, Func<double[], double>> at, Dependence dependence) => (this.at, Dependence) = (at, dependence);

    /// <summary>The position x along the arc.</summary>
    public static Coefficient Position { get; } = Varying(x => x);

    internal Dependence Dependence { get; }

    /// <summary>A constant.</summary>
    public static implicit operator Coefficient(double value) => new(_ => _ => value, Dependence.None);

    /// <summary>The negative.</summary>
    public static Coefficient operator -(Coefficient a) => -1 * a;

    /// <summary>The sum.</summary>
    public static Coefficient operator +(Coefficient a, Coefficient b) => Combine(a, b, (u, v) => u + v, []);

    /// <summary>The difference.</summary>
    public static Coefficient operator -(Coefficient a, Coefficient b) => Combine(a, b, (u, v) => u - v, []);

    /// <summary>The product.</summary>
    public static Coefficient operator *(Coefficient a, Coefficient b) =>
        Combine(a, b, (u, v) => u * v, new[] { a.Dependence.Germs, b.Dependence.Germs }.MinBy(germs => germs.Length)!);

    /// <summary>The quotient.</summary>
    public static Coefficient operator /(Coefficient a, Coefficient b) => Combine(a, b, (u, v) => u / v, b.Dependence.Germs);

    /// <summary>A known function of x. In an advection matrix it must be continuous; a jump is a junction of two arcs.</summary>
    public static Coefficient Varying(Func<double, double> function) =>
        new(x => Fixed(function(x)), Dependence.None with { Varies = true });

    /// <summary>Straight lines through the points, whose positions must rise; level beyond the first and the last.</summary>
    public static Coefficient Through(IReadOnlyList<Measurement> points)
    {
        double[] places = [.. points.Select(point => point.Position)], values = [.. points.Select(point => point.Value)];
        Require.That(
            places.Length > 1 && places.Zip(places.Skip(1)).All(p => p.First < p.Second),
            "Give two or more, in rising order.",
            nameof(points));
        var line = MathNet.Numerics.Interpolation.LinearSpline.InterpolateSorted(places, values);
        return new(x => Fixed(line.Interpolate(Math.Clamp(x, places[0], places[^1]))), new Dependence([], [], true, places));
    }

    /// <summary>The germ ξ with this index, which has mean 0 and variance 1.</summary>
    public static Coefficient Germ(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        return new(_ => germs => germs[index], Dependence.None with { Germs = [index] });
    }

    /// <summary>A random field.</summary>
    /// <param name="field">The field.</param>
    /// <param name="firstGerm">The germ of its first term. Fields with no germ in common are independent.</param>
    /// <param name="start">Where on the field the arc begins, when one field runs through several arcs.</param>
    public static Coefficient Random(RandomField field, int firstGerm = 0, double start = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstGerm);
        double[] kinks = [.. field.MeasuredAt.Select(place => place - start)];
        return new(
            x =>
            {
                Require.That(start + x >= 0 && start + x <= field.Length * (1 + 1e-9), "The arc reaches beyond the field.", nameof(field));
                var (mean, shapes) = (field.Mean(start + x), field.Shapes(start + x));
                return germs => mean + (shapes.Length == 0 ? 0 : Numerics.Dot(shapes, germs.AsSpan(firstGerm)));
            },
            new Dependence([.. Enumerable.Range(firstGerm, field.Terms)], [], field.Terms + kinks.Length > 0, kinks));
    }

    /// <summary>Any function of this coefficient, such as <see cref="Math.Exp"/> for a lognormal field.</summary>
    public Coefficient Map(Func<double, double> function) => Map(0, (value, _) => function(value));

    /// <summary>Any function of this coefficient and another, such as <see cref="Math.Pow"/>.</summary>
    public Coefficient Map(Coefficient other, Func<double, double, double> function) =>
        Combine(this, other, function, Dependence.Of(this, other).Germs);

    /// <summary>The coefficient of one realization, which no longer depends on any germ. Missing germs count as 0.</summary>
    public Coefficient Realize(IReadOnlyList<double> germs)
    {
        double[] all = Dependence.Pad(germs);
        return new(x => Fixed(at(x)(all)), Dependence with { Germs = [], Curved = [] });
    }

    /// <summary>The value at x for these germs, of which missing ones count as 0.</summary>
    public double Value(double x, params IReadOnlyList<double> germs) => at(x)(Dependence.Pad(germs));

    /// <summary>Does the work that depends on x alone, and leaves a function of the germs.</summary>
    internal Func<double[], double> At(double x) => at(x);

    private static Func<double[], double> Fixed(double value) => _ => value;

    private static Coefficient Combine(Coefficient a, Coefficient b, Func<double, double, double> operation, int[] curved) => new(
        x =>
        {
            var (left, right) = (a.at(x), b.at(x));
            return germs => operation(left(germs), right(germs));
        },
        Dependence.Of(a, b).CurvedIn(curved));
}

/// <summary>How a coefficient depends on its arguments.</summary>
/// <param name="Germs">The germs that it reads.</param>
/// <param name="Curved">With these germs held fixed, it is affine in the others.</param>
/// <param name="Varies">Whether it reads x.</param>
/// <param name="Kinks">Where its slope in x may jump.</param>
internal sealed record Dependence(int[] Germs, int[] Curved, bool Varies, double[] Kinks)
{
    public static Dependence None { get; } = new([], [], false, []);

    public static Dependence Of(params IEnumerable<Coefficient> coefficients) => coefficients.Select(each => each.Dependence).Aggregate(
        None, (a, b) => new([.. a.Germs.Union(b.Germs)], [.. a.Curved.Union(b.Curved)], a.Varies || b.Varies, [.. a.Kinks.Union(b.Kinks)]));

    public Dependence CurvedIn(int[] germs) => this with { Germs = [.. Germs.Union(germs)], Curved = [.. Curved.Union(germs)] };

    /// <summary>The germs, with zeros for those that are read but not given.</summary>
    public double[] Pad(IReadOnlyList<double> germs) => [.. germs, .. new double[Germs.DefaultIfEmpty(-1).Max() + 1]];
}
