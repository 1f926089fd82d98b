using Stressloop.Controller.Law;
using Stressloop.Hal;

namespace Stressloop.Design.Forming;

/// <summary>
/// Proposes gains for the certificate to judge. The error in a hold falls with k_i, so each point takes the largest k_i that leaves it well
/// damped. A metal can stop flowing within a cycle, so each point's gains must also keep the elastic state stable, with the full gain margin.
/// </summary>
internal sealed class ScheduleDesigner
{
    /// <summary>The sensitivity peaks allowed, on the slowest and stiffest rig: at the point itself, and should the flow stop.</summary>
    private const double PeakAtThePoint = 1.6, PeakWhenElastic = 5;

    /// <summary>For what the lumped loop gets wrong.</summary>
    private const double MarginReserve = 1.1;

    private const int MaxFlowingPoints = 4, GainsTried = 48, Halvings = 10;

    private readonly FormingProblem problem;
    private readonly OperatingRange range;
    private readonly double stiffestMmPerMpa;
    private readonly LumpedLoop elastic, nominalElastic;

    public ScheduleDesigner(FormingProblem problem, OperatingRange range)
    {
        (this.problem, this.range) = (problem, range);
        var specimen = problem.Recipe.Specimen;
        double shortest = Math.Min(1, specimen.Stretch(specimen.FormedMm(range.Strain)));
        stiffestMmPerMpa = specimen.ElasticMmPerMpa * shortest * shortest / (2 - problem.Specimens.LeastModulusFactor);
        elastic = LoopAt(0);
        nominalElastic = new LumpedLoop(problem, problem.Rig, stiffestMmPerMpa, 0);
    }

    private int Rams => problem.Rig.Driven.Rams();

    /// <summary>The schedule, with the gains that were not given reduced by <paramref name="caution"/>.</summary>
    public GainSchedule Propose(double caution)
    {
        // Flow starts to damp the loop where a nears the usual gain; a few doublings later the elastic state sets the gains alone.
        var conductances = Enumerable.Range(0, MaxFlowingPoints).Select(i => elastic.UsualGain * Math.Pow(2, i - 2))
            .Where(conductance => conductance < range.Conductance / 1.5).Append(range.Conductance).Prepend(0).Distinct().ToList();
        return new GainSchedule(
            [.. conductances.Select(conductance => OperatingRange.Short(conductance * range.RateSensitivity, 3))],
            [.. conductances.Select(conductance => GainsAt(LoopAt(conductance), caution))]);
    }

    private LumpedLoop LoopAt(double conductance) => new(problem, problem.SlowestRig(+1), stiffestMmPerMpa, conductance);

    private Gains GainsAt(LumpedLoop point, double caution)
    {
        IEnumerable<double> gains = problem.GivenGain is { } given
            ? [given.Left + given.Right]
            : Enumerable.Range(0, GainsTried).Select(i => 2 * elastic.UsualGain * Math.Pow(0.92, i));
        var best = gains
            .Select(gain => (Gain: gain, Integral: Rams * problem.GivenIntegralGain ?? LargestIntegralGain(point, gain)))
            .Select(pair => (pair.Gain, pair.Integral, Excess: Math.Max(1, Excess(point, pair.Gain, pair.Integral))))
            .MinBy(pair => (pair.Excess, -pair.Integral, double.IsFinite(pair.Excess) ? -pair.Gain : pair.Gain));
        return new Gains(
            problem.GivenGain ?? Ends.Both(OperatingRange.Short(best.Gain / Rams / caution, 3)).Only(problem.Rig.Driven),
            problem.GivenIntegralGain ?? OperatingRange.Short(best.Integral / Rams / (caution * caution), 3));
    }

    /// <summary>If the gain itself is too high, a k_i so small that it does not decide the verdict.</summary>
    private double LargestIntegralGain(LumpedLoop point, double gain)
    {
        double high = gain / elastic.ReactionS, low = high / 200;
        for (int i = 0; i < Halvings; i++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = Excess(point, gain, middle) <= 1 ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>At most 1 when the gains meet every aim.</summary>
    private double Excess(LumpedLoop point, double gain, double integralGain)
    {
        double margin = MarginReserve * problem.MinGainMargin;
        return double.IsFinite(nominalElastic.PeakSensitivity(margin * gain, margin * integralGain))
            ? Math.Max(
                point.PeakSensitivity(gain, integralGain) / PeakAtThePoint, elastic.PeakSensitivity(gain, integralGain) / PeakWhenElastic)
            : double.PositiveInfinity;
    }
}
