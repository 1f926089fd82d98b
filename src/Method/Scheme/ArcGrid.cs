namespace Stressloop.Method;

/// <summary>One arc's equal cells, the law at their centres, and the pieces that hold their state.</summary>
internal sealed class ArcGrid
{
    private readonly int cellsEach;

    public ArcGrid(GalerkinArc arc, int cells, int pieces)
    {
        (Arc, CellWidth, cellsEach) = (arc, arc.Arc.Length / cells, (cells + pieces - 1) / pieces);
        Laws = [.. Enumerable.Range(0, cells).Select(cell => arc.At((cell + 0.5) * CellWidth))];
        Pieces = [.. Laws.Chunk(cellsEach).Select(laws => Piece.Create(arc, laws, CellWidth))];
        CellTransit = CellWidth / Laws.Max(law => Math.Max(arc.Product.Highest(law.Speed(0)), arc.Product.Highest(law.Speed(1))));
    }

    public GalerkinArc Arc { get; }

    public double CellWidth { get; }

    /// <summary>The time step at a Courant number of 1.</summary>
    public double CellTransit { get; }

    public ProjectedLaw[] Laws { get; }

    public Piece[] Pieces { get; }

    /// <summary>Shares the cells in proportion to the arcs' transit times, so that all have about the same Courant number.</summary>
    public static int[] Share(GalerkinArc[] arcs, int cells)
    {
        double[] transits = [.. arcs.Select(arc => arc.Arc.Length / arc.Stations.Max(law => Math.Max(law.Speed(0)[0], law.Speed(1)[0])))];
        int[] shares = [.. transits.Select(transit => Math.Max(1, (int)((cells - arcs.Length) * transit / transits.Sum())))];
        while (shares.Sum() < cells)
            shares[Enumerable.Range(0, arcs.Length).MaxBy(arc => transits[arc] / (shares[arc] + 0.5))]++;
        return shares;
    }

    public void Read(int cell, double[][] waves) => Pieces[cell / cellsEach].Read(cell % cellsEach, waves[0], waves[1]);

    /// <summary>Sets R̂ to the projection of T⁻¹Δy.</summary>
    public void Write(ChaosBasis basis, Coefficient first, Coefficient second)
    {
        var projector = new Projector(basis, Dependence.Of(first, second).CurvedIn(Arc.Riemann.Advection.Germs));
        double[] plus = new double[basis.Modes], minus = new double[basis.Modes];
        for (int cell = 0; cell < Laws.Length; cell++)
        {
            double x = Laws[cell].Position;
            var (transform, one, two) = (Arc.Riemann.TransformAt(x), first.At(x), second.At(x));
            double[] terms = projector.Project(2, (germs, waves) =>
            {
                var riemann = transform(germs).Inverse() * new Matrix2(one(germs), 0, two(germs), 0);
                (waves[0], waves[1]) = riemann.IsFinite
                    ? (riemann.A, riemann.C)
                    : throw new MethodException($"The initial deviation is not finite at x = {x:G6}.");
            });
            foreach (var (term, mode) in projector.Terms.Index())
                (plus[mode], minus[mode]) = (terms[term], terms[projector.Terms.Length + term]);
            Pieces[cell / cellsEach].Write(cell % cellsEach, plus, minus);
        }
    }

    /// <summary>Cell by cell, the modes of one variable of Δy = T R, times 2^exponent. The array is reused for the next cell.</summary>
    public IEnumerable<double[]> Deviation(int variable, int exponent)
    {
        int modes = Arc.Product.Modes;
        double[][] waves = [new double[modes], new double[modes]];
        double[] deviation = new double[modes];
        for (int cell = 0; cell < Laws.Length; cell++)
        {
            Read(cell, waves);
            Array.Clear(deviation);
            for (int family = 0; family < 2; family++)
            {
                if (Arc.HasRandomSpeeds)
                    Arc.Product.MultiplyAdd(Laws[cell].Transform(variable, family), waves[family], deviation);
                else
                    Numerics.AddScaled(deviation, Laws[cell].Transform(variable, family)[0], waves[family]);
            }

            for (int mode = 0; mode < modes && exponent != 0; mode++)
                deviation[mode] = Math.ScaleB(deviation[mode], exponent);
            yield return deviation;
        }
    }
}
