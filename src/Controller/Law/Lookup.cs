using Stressloop.Hal;

namespace Stressloop.Controller.Law;

/// <summary>A place among rising nodes. Beyond the first or last node it stays there, so that no table is ever extrapolated.</summary>
internal readonly record struct Place(int Below, int Above, double Share)
{
    public static Place Among(ReadOnlySpan<double> nodes, double x)
    {
        // Written so that NaN lands on the first node.
        if (!(x >= nodes[0]))
            return default;
        int below = 0, above = nodes.Length - 1;
        if (x >= nodes[above])
            return new Place(above, above, 0);
        while (above - below > 1)
        {
            int middle = (below + above) / 2;
            (below, above) = x >= nodes[middle] ? (middle, above) : (below, middle);
        }

        return new Place(below, above, (x - nodes[below]) / (nodes[above] - nodes[below]));
    }

    public double Between(double below, double above) => below + (Share * (above - below));

    public double In(ReadOnlySpan<double> values) => Between(values[Below], values[Above]);
}

/// <summary>Straight lines through points with rising <paramref name="X"/>, level beyond the first and the last.</summary>
public sealed record Curve(double[] X, double[] Y)
{
    public static Curve Level(double y) => new([0], [y]);

    public double At(double x) => Place.Among(X, x).In(Y);

    public double SlopeAt(double x)
    {
        var (below, above, _) = Place.Among(X, x);
        return below == above ? 0 : (Y[above] - Y[below]) / (X[above] - X[below]);
    }
}

/// <summary>Bilinear interpolation in a grid, level beyond its edges. <paramref name="Values"/> holds one array for each row.</summary>
public sealed record Surface(double[] Rows, double[] Columns, double[][] Values)
{
    public double At(double row, double column)
    {
        Place down = Place.Among(Rows, row), across = Place.Among(Columns, column);
        return down.Between(across.In(Values[down.Below]), across.In(Values[down.Above]));
    }
}

/// <summary>The gains k (at each end) and k_i (shared) of one operating point.</summary>
public readonly record struct Gains(Ends ProportionalMmSPerMpa, double IntegralMmS2PerMpa);

/// <summary>Gains by how freely the metal flows: the rams' steady velocity over the stress, in mm/s per MPa. Zero is the elastic state.</summary>
public sealed record GainSchedule(double[] Fluidity, Gains[] Gains)
{
    public Gains At(double fluidity)
    {
        var place = Place.Among(Fluidity, fluidity);
        Gains below = Gains[place.Below], above = Gains[place.Above];
        return new Gains(
            below.ProportionalMmSPerMpa + (place.Share * (above.ProportionalMmSPerMpa - below.ProportionalMmSPerMpa)),
            place.Between(below.IntegralMmS2PerMpa, above.IntegralMmS2PerMpa));
    }
}
