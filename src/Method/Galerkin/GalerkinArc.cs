namespace Stressloop.Method;

/// <summary>An arc's law at one place, in Riemann variables and projected: each function is a list of the arc's terms.</summary>
internal readonly struct ProjectedLaw(double position, double[] values)
{
    public const int Functions = 10;

    public double Position => position;

    private int Terms => values.Length / Functions;

    /// <summary>|λ| of family 0, which runs to the right, or family 1, which runs to the left.</summary>
    public double[] Speed(int family) => Function(family);

    /// <summary>An entry of C.</summary>
    public double[] Source(int row, int column) => Function(2 + (2 * row) + column);

    /// <summary>One term of all four entries of C.</summary>
    public Matrix2 SourceTerm(int term) =>
        new(values[(2 * Terms) + term], values[(3 * Terms) + term], values[(4 * Terms) + term], values[(5 * Terms) + term]);

    /// <summary>An entry of T.</summary>
    public double[] Transform(int row, int column) => Function(6 + (2 * row) + column);

    public static void Write(RiemannLaw law, Span<double> functions)
    {
        (functions[0], functions[1]) = (law.Plus, -law.Minus);
        law.Source.CopyTo(functions[2..]);
        law.Transform.CopyTo(functions[6..]);
    }

    private double[] Function(int index) => values[(index * Terms)..((index + 1) * Terms)];
}

/// <summary>One arc of the Galerkin system ∂ₜR̂ + Â ∂ₓR̂ = −Ĉ R̂. Its matrices are the products with its projected functions.</summary>
internal sealed class GalerkinArc
{
    private readonly Projector projector;
    private readonly int number;

    public GalerkinArc(Arc arc, int index, ChaosBasis basis)
    {
        (Arc, number, Riemann) = (arc, index + 1, new RiemannTransform(arc, index));
        var dependence = Dependence.Of([.. arc.Advection, .. arc.Source]).CurvedIn(Riemann.Advection.Germs);
        HasRandomSpeeds = Riemann.Advection.Germs.Length > 0 && basis.Modes > 1;
        if (HasRandomSpeeds)
            RequireDenseFits(basis.Modes);
        projector = new Projector(basis, dependence);
        Product = new GalerkinProduct(basis, projector.Terms);
        int intervals = HasRandomSpeeds || Dependence.Of(arc.Source).Curved.Length > 0 ? (dependence.Germs.Length <= 8 ? 64 : 128) : 256;
        Stations = [.. StationPlan.Places(Riemann, arc.Length, number, dependence, intervals).Select(At)];
        Slowest = [.. Enumerable.Range(0, 2).Select(family => Array.ConvertAll(Stations, law => SlowestAt(law, family)))];
    }

    public Arc Arc { get; }

    public RiemannTransform Riemann { get; }

    public GalerkinProduct Product { get; }

    public int[] Terms => projector.Terms;

    public bool HasRandomSpeeds { get; }

    /// <summary>The places, from end to end, at which "for all x" is checked.</summary>
    public ProjectedLaw[] Stations { get; }

    /// <summary>For each family, its slowest speed at each station.</summary>
    public double[][] Slowest { get; }

    public static void RequireDenseFits(int modes)
    {
        if (modes > GalerkinSystem.MaxDenseModes)
        {
            throw new MethodException(
                $"This law allows {GalerkinSystem.MaxDenseModes} modes, and the basis has {modes}. Use fewer terms or a lower degree.");
        }
    }

    public ProjectedLaw At(double x)
    {
        var law = Riemann.LawAt(x);
        return new ProjectedLaw(
            x, projector.Project(ProjectedLaw.Functions, (germs, functions) => ProjectedLaw.Write(law(germs), functions)));
    }

    /// <summary>
    /// The time that a wave with these speeds at the stations takes to reach each, from the end at which its family enters.
    /// </summary>
    public double[] TravelTimes(int family, Func<int, double> speedAt)
    {
        double[] times = new double[Stations.Length];
        for (int i = 1; i < times.Length; i++)
            times[i] = times[i - 1] + ((Stations[i].Position - Stations[i - 1].Position) * ((1 / speedAt(i - 1)) + (1 / speedAt(i))) / 2);
        return family == 0 ? times : Array.ConvertAll(times, time => times[^1] - time);
    }

    public double[] SlowestTravelTimes(int family) => TravelTimes(family, station => Slowest[family][station]);

    private double SlowestAt(ProjectedLaw law, int family)
    {
        double[] speed = law.Speed(family);
        double slowest = Product.Lowest(speed);
        if (slowest > 0)
            return slowest;
        string advice = speed[0] > 0 ? Hyperbolicity.Advice : "The advection matrix needs one positive and one negative eigenvalue.";
        string wave = $"a wave that must run to the {(family == 0 ? "right" : "left")}";
        throw new MethodException(
            $"On arc {number} at x = {law.Position:G6}, {wave} has the speed {slowest:G4} (mean {speed[0]:G4}). {advice}");
    }
}
