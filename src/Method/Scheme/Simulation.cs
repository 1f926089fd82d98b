using System.Runtime.Intrinsics;

namespace Stressloop.Method;

/// <summary>The mean and the variance of one variable in each cell of an arc.</summary>
/// <param name="Mean">The means, from left to right.</param>
/// <param name="Variance">The variances, from left to right.</param>
public sealed record Moments(double[] Mean, double[] Variance);

/// <summary>
/// Solves a Galerkin system in time by the paper's scheme: first-order upwind, with an explicit Euler step for the source.
/// A step allocates nothing. When only the source is random, its cost is linear in cells and in modes.
/// </summary>
public sealed class Simulation : IDisposable
{
    private const double MaxValues = 1.3e8;

    // The law is linear, so the state is kept near 1 and its power of two aside. No decay reaches denormals, and no growth overflows.
    private const int StepsBetweenRescaling = 256, MaxDrift = 100;

    private readonly Piece[] pieces;
    private readonly Junctions junctions;
    private readonly Crew crew;
    private bool moving;

    /// <summary>Lays out the grid. The deviation is zero until <see cref="SetDeviation"/>.</summary>
    /// <param name="system">The arcs.</param>
    /// <param name="boundary">What joins and controls them.</param>
    /// <param name="cells">The cells of all arcs together, shared in proportion to their transit times.</param>
    /// <param name="cfl">The Courant number of the fastest wave, up to 1.</param>
    /// <param name="threads">How many threads share a step, the caller's included.</param>
    /// <exception cref="MethodException">The boundary is not well posed, the source outruns the step, or memory is too small.</exception>
    public Simulation(GalerkinSystem system, Boundary boundary, int cells = 256, double cfl = 0.99, int threads = 1)
    {
        Require.That(cfl is > 0 and <= 1, "It must be above 0, up to 1.", nameof(cfl));
        ArgumentOutOfRangeException.ThrowIfLessThan(cells, system.Arcs.Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        if ((double)cells * system.Basis.Modes > MaxValues)
            throw new MethodException(
                $"{system.Basis.Modes} modes on {cells} cells are too large for memory. Use fewer cells, terms or degrees.");
        System = system;
        Grids = [.. system.Parts.Zip(ArcGrid.Share(system.Parts, cells), (arc, share) => new ArcGrid(arc, share, threads))];
        TimeStep = cfl * Grids.Min(grid => grid.CellTransit);
        Stiffness = TimeStep * Grids.Max(grid => grid.Laws.Max(law => law.SourceTerm(0).Reach));
        if (Stiffness > 1)
            throw new MethodException($"The source is too fast for {cells} cells. Use {Math.Ceiling(10 * Stiffness * cells)} or more.");
        pieces = [.. Grids.SelectMany(grid => grid.Pieces)];
        junctions = new Junctions(Grids, new GalerkinBoundary(system, boundary));
        crew = new Crew(pieces, threads);
    }

    /// <summary>The doubles in one of the step's vectors on this machine: 8 with AVX-512, 4 with AVX2, 2 with NEON.</summary>
    public static int VectorLanes => Vector512.IsHardwareAccelerated ? Lanes512.Count : NativeLanes.Count;

    /// <summary>The system that is solved.</summary>
    public GalerkinSystem System { get; }

    /// <summary>The length Δt of a full step.</summary>
    public double TimeStep { get; }

    /// <summary>
    /// Δt times the size of the mean source. The Euler step is accurate only if this is far below 1; more cells lower it.
    /// </summary>
    public double Stiffness { get; }

    /// <summary>The time reached.</summary>
    public double Time { get; private set; }

    /// <summary>The steps taken.</summary>
    public long Steps { get; private set; }

    internal ArcGrid[] Grids { get; }

    /// <summary>The true state is the stored one times 2 to this power.</summary>
    internal int Exponent { get; private set; }

    /// <summary>The centres of an arc's cells.</summary>
    public double[] Positions(int arc) => Array.ConvertAll(Grids[arc].Laws, law => law.Position);

    /// <summary>Sets the initial deviation Δy of both variables on one arc. It may vary in x and be random.</summary>
    /// <exception cref="InvalidOperationException">A step has been taken.</exception>
    public void SetDeviation(int arc, Coefficient first, Coefficient second)
    {
        if (Steps > 0)
            throw new InvalidOperationException("The deviation can be set only before the first step.");
        Grids[arc].Write(System.Basis, first, second);
    }

    /// <summary>Takes one step, shortened if it would pass <paramref name="end"/>; none if that time is reached.</summary>
    public void Step(double end = double.PositiveInfinity)
    {
        double left = end - Time;
        if (!(left > 0))
            return;
        if (Steps % StepsBetweenRescaling == 0)
            Rescale();

        // Rounding in the clock must not leave a sliver for one more step.
        bool last = left <= TimeStep * (1 + 1e-6);
        if (moving)
        {
            junctions.Exchange();
            crew.Step(Math.Min(left, TimeStep));
        }

        (Time, Steps) = (last ? end : Time + TimeStep, Steps + 1);
    }

    /// <summary>Steps until exactly this time.</summary>
    public void AdvanceTo(double time)
    {
        Require.NotNegative(time);
        while (Time < time)
            Step(time);
    }

    /// <summary>The mean and the variance of the deviation Δy of variable 0 or 1.</summary>
    public Moments Deviation(int arc, int variable) => MomentsOf(Modes(arc, variable));

    /// <summary>The mean and the variance of the state y* + Δy of variable 0 or 1.</summary>
    public Moments State(int arc, int variable)
    {
        var desired = variable == 0 ? System.Arcs[arc].Desired.First : System.Arcs[arc].Desired.Second;
        var projector = new Projector(System.Basis, desired.Dependence);
        return MomentsOf(Modes(arc, variable).Zip(Positions(arc), (modes, x) =>
        {
            var local = desired.At(x);
            foreach (var (mode, value) in projector.Terms.Zip(projector.Project(1, (germs, values) => values[0] = local(germs))))
                modes[mode] += value;
            return modes;
        }));
    }

    /// <summary>The deviation of variable 0 or 1 in each cell, for one realization. Missing germs count as 0.</summary>
    public double[] DeviationAt(int arc, int variable, ReadOnlySpan<double> germs)
    {
        double[] polynomials = System.Basis.Evaluate(germs);
        return [.. Modes(arc, variable).Select(modes => Numerics.Dot(modes, polynomials))];
    }

    /// <summary>Ends the threads that share the steps.</summary>
    public void Dispose() => crew.Dispose();

    private static Moments MomentsOf(IEnumerable<double[]> cells)
    {
        var moments = cells.Select(modes => (Mean: modes[0], Variance: Numerics.Dot(modes.AsSpan(1), modes.AsSpan(1)))).ToArray();
        return new Moments([.. moments.Select(cell => cell.Mean)], [.. moments.Select(cell => cell.Variance)]);
    }

    private IEnumerable<double[]> Modes(int arc, int variable)
    {
        Require.That(variable is 0 or 1, "It must be 0 or 1.", nameof(variable));
        return Grids[arc].Deviation(variable, Exponent);
    }

    private void Rescale()
    {
        double magnitude = 0;
        foreach (var piece in pieces)
            magnitude = Math.Max(magnitude, piece.Magnitude());

        // What is left below this is the pieces' own floor: the solution has died out, and stays zero.
        moving = !(magnitude < 1e-180);
        int drift = moving && double.IsFinite(magnitude) ? Math.ILogB(magnitude) : 0;
        bool shift = Math.Abs(drift) > MaxDrift && Math.Abs((long)Exponent + drift) < int.MaxValue;
        foreach (var piece in pieces)
        {
            if (shift || !moving)
                piece.Scale(moving ? Math.ScaleB(1, -drift) : 0);
            piece.Publish();
        }

        Exponent += shift ? drift : 0;
    }
}
