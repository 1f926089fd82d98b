using Stressloop.Config;
using Stressloop.Controller.Plans;
using Stressloop.Design.Loop;

namespace Stressloop.Design.Forming;

/// <summary>Proposes a schedule for the certificate to judge: a few states of flow, each with its gains from <see cref="LoopShaper"/>.</summary>
internal sealed class ScheduleDesigner(FormingProblem problem, OperatingRange range)
{
    private const int MaxFlowingPoints = 4;

    private readonly LoopShaper shaper = new(SettingOf(problem, range));

    /// <summary>The filter that was given, or else the one that suits the fastest flow. Given gains get none that was not asked for.</summary>
    public static double FilterFor(FormingProblem problem, OperatingRange range) =>
        problem is { FilterTimeS: 0, GivenGain: null } ? LoopShaper.BestFilterS(SettingOf(problem, range), range.Conductance) : problem.FilterTimeS;

    /// <summary>The schedule, with the gains that were not given reduced by <paramref name="caution"/>.</summary>
    public GainSchedule Propose(double caution)
    {
        // Flow starts to damp the loop where a nears the usual gain; a few doublings later the elastic state sets the gains alone.
        var conductances = Enumerable.Range(0, MaxFlowingPoints).Select(i => shaper.UsualGain * Math.Pow(2, i - 2))
            .Where(conductance => conductance < range.Conductance / 1.5).Append(range.Conductance).Prepend(0).Distinct().ToList();
        return new GainSchedule(
            [.. conductances.Select(conductance => Rounding.ToDigits(conductance * range.RateSensitivity, 3))],
            Cores.Map(conductances, conductance => shaper.GainsAt(conductance, caution, problem.GivenGain, problem.GivenIntegralGain)));
    }

    private static LoopSetting SettingOf(FormingProblem problem, OperatingRange range)
    {
        double stiffestMmPerMpa = range.StiffestMmPerMpa(problem);
        return new LoopSetting(
            problem.Rig, problem.Tolerance, problem.PeriodS, problem.Billet.Shape.AreaMm2, stiffestMmPerMpa, problem.MinGainMargin, problem.FilterTimeS);
    }
}
