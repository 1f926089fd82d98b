using Stressloop.Config;
using Stressloop.Method;
using Stressloop.Setup;
using Stressloop.Setup.Tables;
using Stressloop.Systems.Files;

namespace Stressloop.Systems.Runs;

/// <summary>The paper's scheme between ideal ends, with the discrete Lyapunov function of Theorem 1's weights.</summary>
public sealed class SchemeRun : IDeviationRun
{
    private const double MaxStiffness = 0.1;

    private readonly Simulation simulation;
    private readonly DiscreteLyapunov lyapunov;
    private readonly double endS;
    private readonly int[] variables;

    private SchemeRun(Simulation simulation, Guarantee guarantee, double endS, int[] variables)
    {
        (this.simulation, Guarantee, this.endS, this.variables) = (simulation, guarantee, endS, variables);
        lyapunov = new DiscreteLyapunov(simulation, guarantee);
    }

    public Guarantee Guarantee { get; }

    public long Steps => simulation.Steps;

    public double PlannedSteps => Math.Ceiling(endS / simulation.TimeStep);

    public IReadOnlyList<string> Notes => simulation.Stiffness > MaxStiffness
        ? [FormattableString.Invariant($"The source changes the state by {simulation.Stiffness:0%} a step: too much. Use more cells.")]
        : [];

    /// <summary>A rig file's specimen, under its own gain or the one that the theorem designs.</summary>
    /// <exception cref="MethodException">The method cannot treat it.</exception>
    public static SchemeRun Of(RigConfig config, double endS, int threads = 1)
    {
        var (bar, control, settings) = (config.Specimen, config.Control, config.Simulation);
        var theorem = BarTheorem.For(config);
        var kappa = control.GainOn(bar) is { } gain ? bar.KappaOf(gain) : theorem.Design(control.MuHatPerS);
        int cells = Math.Max(settings.Cells, bar.Segments.Count);
        var simulation = new Simulation(theorem.System, BarSystem.BoundaryOf(bar, kappa), cells, settings.Cfl, threads);
        foreach (var (arc, start) in BarSystem.Starts(bar).Index())
        {
            var fraction = (start + Coefficient.Position) / bar.LengthMm;
            simulation.SetDeviation(arc, fraction.Map(settings.InitialVelocityMmS.At), fraction.Map(config.InitialStressMpa.At));
        }

        return new SchemeRun(simulation, theorem.Judge(kappa, control.MuHatPerS), endS, [1]);
    }

    /// <summary>A system file's network.</summary>
    /// <exception cref="MethodException">The method cannot treat it.</exception>
    public static SchemeRun Of(SystemConfig config, double endS, int threads = 1)
    {
        if (config.Arcs.All(arc => arc.Initial is null))
            throw new InputException($"{config.Path}: no arc has a deviation to start from; add one, such as `initial = [\"0\", \"1\"]`");
        var network = new Network(config);
        var design = network.Design(new StabilityTheorem(network.System));
        var simulation = new Simulation(network.System, design.Boundary, config.Grid.Cells, config.Grid.Cfl, threads);
        for (int arc = 0; arc < config.Arcs.Count; arc++)
        {
            var (first, second) = network.InitialDeviation(arc);
            simulation.SetDeviation(arc, first, second);
        }

        return new SchemeRun(simulation, design.Guarantee, endS, [0, 1]);
    }

    public void Advance(double timeS)
    {
        while (simulation.Time < Math.Min(timeS, endS))
            simulation.Step(endS);
    }

    public Snapshot Look() =>
        new(simulation.Time, lyapunov.Log(), Array.ConvertAll(variables, variable => Profile(variable, simulation.Deviation)));

    /// <summary>The state y* + Δy of each variable now.</summary>
    public DeviationProfile[] States() => Array.ConvertAll(variables, variable => Profile(variable, simulation.State));

    public void Dispose() => simulation.Dispose();

    // The arcs are laid end to end.
    private DeviationProfile Profile(int variable, Func<int, int, Moments> momentsOf)
    {
        List<double> places = [], widths = [], mean = [], variance = [];
        double start = 0;
        foreach (var (index, arc) in simulation.System.Arcs.Index())
        {
            var moments = momentsOf(index, variable);
            places.AddRange(simulation.Positions(index).Select(x => start + x));
            widths.AddRange(Enumerable.Repeat(arc.Length / moments.Mean.Length, moments.Mean.Length));
            mean.AddRange(moments.Mean);
            variance.AddRange(moments.Variance);
            start += arc.Length;
        }

        return new DeviationProfile([.. places], [.. widths], [.. mean], [.. variance]);
    }
}
