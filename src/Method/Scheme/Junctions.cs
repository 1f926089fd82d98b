namespace Stressloop.Method;

/// <summary>Sets every piece's ghost cells from what leaves the others: by B̂ at the ends of arcs, and unchanged within an arc.</summary>
internal sealed class Junctions
{
    private readonly Piece[] pieces;
    private readonly List<Path> paths = [];

    public Junctions(ArcGrid[] grids, GalerkinBoundary boundary)
    {
        pieces = [.. grids.SelectMany(grid => grid.Pieces)];
        foreach (var (left, right) in grids.SelectMany(grid => grid.Pieces.Zip(grid.Pieces.Skip(1))))
            paths.AddRange(new Path(left.Leaving[0], right.Entering[0], 1, null), new Path(right.Leaving[1], left.Entering[1], 1, null));

        double[][] entering = [.. grids.Select(grid => grid.Pieces[0].Entering[0]), .. grids.Select(grid => grid.Pieces[^1].Entering[1])];
        double[][] leaving = [.. grids.Select(grid => grid.Pieces[^1].Leaving[0]), .. grids.Select(grid => grid.Pieces[0].Leaving[1])];
        for (int to = 0; to < entering.Length; to++)
        {
            for (int from = 0; from < leaving.Length; from++)
            {
                double? factor = boundary.Constant(to, from);
                if (factor != 0)
                    paths.Add(
                        new Path(leaving[from], entering[to], factor ?? 0, factor is null ? boundary.Block(to, from).ToRowArrays() : null));
            }
        }
    }

    public void Exchange()
    {
        foreach (var piece in pieces)
        {
            Array.Clear(piece.Entering[0]);
            Array.Clear(piece.Entering[1]);
        }

        foreach (var (from, to, factor, rows) in paths)
        {
            if (rows is null)
                Numerics.AddScaled(to, factor, from);
            for (int mode = 0; mode < rows?.Length; mode++)
                to[mode] += Numerics.Dot(rows[mode], from);
        }
    }

    /// <summary>A wave's way from one end to another, with a plain factor or, if the reflection is random, a matrix.</summary>
    private readonly record struct Path(double[] From, double[] To, double Factor, double[][]? Rows);
}
