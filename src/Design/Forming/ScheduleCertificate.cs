using Stressloop.Controller.Law;
using Stressloop.Design.Loop;
using Stressloop.Plant;
using static Stressloop.Design.Forming.Wording;

namespace Stressloop.Design.Forming;

/// <summary>One point of the schedule with its two verdicts.</summary>
/// <param name="Fluidity">Where the law looks it up: velocity over stress, in mm/s per MPa.</param>
/// <param name="Gains">What the law finds there.</param>
/// <param name="SlopePerS">The mean specimen's slope s at this point, in its stiffest shape.</param>
/// <param name="Flowing">The loop at this point.</param>
/// <param name="Elastic">The loop under the same gains once the flow has stopped.</param>
public sealed record SchedulePoint(double Fluidity, Gains Gains, double SlopePerS, LoopVerdict Flowing, LoopVerdict Elastic);

/// <summary>The frozen-point result for a whole schedule.</summary>
/// <param name="Points">The elastic state first.</param>
/// <param name="StatesBetween">How many further combinations of interpolated gain, shape and flow were checked.</param>
/// <param name="Refusals">Empty when all is certified.</param>
public sealed record ScheduleVerdict(IReadOnlyList<SchedulePoint> Points, int StatesBetween, IReadOnlyList<string> Refusals);

/// <summary>
/// Judges a schedule with the specimen frozen. The law picks its gains from its own velocity, which says nothing certain about the metal's
/// state. So every gain in the table, and those midway, must hold in every state of the range and not only in its own.
/// </summary>
public sealed class ScheduleCertificate(FormingProblem problem, OperatingRange range)
{
    private static readonly double[] SharesOfTheFastestFlow = [1 / 64.0, 1 / 16.0, 1 / 4.0, 1];

    /// <summary>The shortest specimen is the stiffest, and gives the loop its highest gain.</summary>
    private double StiffestStrain => problem.Billet.Tension ? 0 : range.Strain;

    public ScheduleVerdict Judge(GainSchedule schedule)
    {
        var judged = schedule.Fluidity.Zip(schedule.Gains).Concat(schedule.Gains.Select(gains => (0.0, gains))).Distinct().AsParallel()
            .Select(((double Fluidity, Gains Gains) at) => KeyValuePair.Create(at, Judge(at.Fluidity, at.Gains)))
            .ToDictionary();
        List<SchedulePoint> points = [.. schedule.Fluidity.Zip(schedule.Gains, (fluidity, gains) => new SchedulePoint(
            fluidity, gains, Slope(StiffestStrain, fluidity / range.RateSensitivity), judged[(fluidity, gains)], judged[(0, gains)]))];
        if (points.SelectMany(Refusals).Take(1).ToList() is { Count: > 0 } refusals)
            return new ScheduleVerdict(points, 0, refusals);

        var states = StatesBetween(schedule).ToList();
        var failed = states.AsParallel().AsOrdered().Where(state => !Holds(state.Gains, state.Strain, state.Conductance, points)).Take(1);
        return new ScheduleVerdict(points, states.Count, [.. failed.Select(state =>
            $"{Name(state.Gains)} are not stable with the gain margin "
            + Text($"at a strain of {state.Strain:0.##}, while the metal {(state.Conductance > 0 ? "flows" : "is elastic")}"))]);
    }

    /// <summary>
    /// The covered loops at one strain and one a = w / (m p). The formed specimen is a bar of the initial area with the same stiffness and
    /// mass per length, so that its stress is the reading. Where it is softer by a factor f it flows faster by f^(−1/m).
    /// </summary>
    public LoopProblem Frozen(double strain, double conductance)
    {
        var (shape, stretch, slope) = (problem.Billet.Shape, Stretch(strain), Slope(strain, conductance));
        var bar = new Bar(shape.LengthMm * stretch, shape.AreaMm2, shape.ModulusMpa / stretch, shape.DensityKgM3 / stretch);
        LinearSpecimen SpecimenOf(Draw draw) => conductance == 0
            ? LinearSpecimen.Uniform(bar.Stiffened(draw.ModulusFactor), 0)
            : new LinearSpecimen(bar.Stiffened(draw.ModulusFactor), [.. RelativeFlow(draw.Field).Select(share => slope * draw.ModulusFactor * share)]);
        return new LoopProblem(problem.Specimens, SpecimenOf, problem.Rig, problem.Tolerance, problem.PeriodS, problem.MinGainMargin);
    }

    /// <summary>The loops and the law of the verdict with the slowest worst case.</summary>
    public (LoopProblem Loops, LoopGains Gains) Slowest(ScheduleVerdict verdict)
    {
        var (gains, fluidity, _) = verdict.Points
            .SelectMany(point => new[] { (point.Gains, 0, point.Elastic.Worst), (point.Gains, point.Fluidity, point.Flowing.Worst) })
            .MinBy(each => each.Worst.RatePerS);
        return (Frozen(StiffestStrain, fluidity / range.RateSensitivity), ForLoop(gains));
    }

    /// <summary>The covered loops of a metal that does not flow, in its stiffest shape.</summary>
    public LoopProblem Elastic() => Frozen(StiffestStrain, 0);

    public LoopGains ForLoop(Gains gains) => new(gains.ProportionalMmSPerMpa, gains.IntegralMmS2PerMpa, problem.FilterTimeS);

    /// <summary>Why a verdict is a refusal.</summary>
    internal static string Why(LoopVerdict verdict, FormingProblem problem) =>
        !verdict.Worst.Converged ? "stability could not be shown"
        : !verdict.Worst.ShowsDecay() ? "the loop is unstable on a covered specimen or machine"
        : Text($"the gain margin is {verdict.GainMargin:0.##}, below {problem.MinGainMargin}");

    private LoopVerdict Judge(double fluidity, Gains gains) =>
        LoopCertificate.Judge(Frozen(StiffestStrain, fluidity / range.RateSensitivity), ForLoop(gains));

    // The rams' velocity fixes the flow of the whole, so the field only shares it out among the slices.
    private IEnumerable<double> RelativeFlow(double[] strength)
    {
        double softest = Math.Max(strength.Min(), 1e-3);
        double[] flow = [.. strength.Select(factor => Math.Pow(Math.Max(factor, softest) / softest, -1 / range.RateSensitivity))];
        double mean = flow.Average();
        return flow.Select(each => each / mean);
    }

    private double Stretch(double strain) => problem.Recipe.Specimen.Stretch(problem.Recipe.Specimen.FormedMm(strain));

    private double Slope(double strain, double conductance) =>
        0 - (conductance / (problem.Recipe.Specimen.ElasticMmPerMpa * Stretch(strain) * Stretch(strain)));

    private IEnumerable<(Gains Gains, double Strain, double Conductance)> StatesBetween(GainSchedule schedule) =>
        from gains in schedule.Gains.Concat(schedule.Fluidity.Zip(schedule.Fluidity.Skip(1), (a, b) => schedule.At((a + b) / 2))).Distinct()
        from strain in new[] { 0, range.Strain / 2, range.Strain }
        from conductance in SharesOfTheFastestFlow.Select(share => share * range.Conductance).Prepend(0).Distinct()
        where !(conductance == 0 && strain == StiffestStrain && schedule.Gains.Contains(gains))
        select (gains, strain, conductance);

    /// <summary>
    /// Elastic states at the first and last shape get every corner of the tolerances; the rest get the worst cases found at the points.
    /// </summary>
    private bool Holds(Gains gains, double strain, double conductance, List<SchedulePoint> points)
    {
        var (loops, law) = (Frozen(strain, conductance), ForLoop(gains));
        if (conductance == 0 && (strain == 0 || strain == range.Strain))
            return LoopCertificate.Passes(loops, law);
        Variation[] worst = [points[0].Elastic.WorstAt, points[^1].Elastic.WorstAt, points[^1].Flowing.WorstAt];
        return LoopAnalysis.IsStable(loops.Nominal(law.Times(problem.MinGainMargin)))
            && worst.All(at => LoopAnalysis.IsStable(loops.Case(at, law)));
    }

    private IEnumerable<string> Refusals(SchedulePoint point)
    {
        var (verdict, state) = point.Elastic.Certified
            ? (point.Flowing, "while the metal flows")
            : (point.Elastic, "while the metal is elastic");
        if (verdict.Certified)
            yield break;
        string advice = (problem.GivenGain, problem.GivenIntegralGain) == (null, null)
            ? ""
            : "; change the gains in [control], or remove them to have them designed";
        yield return $"{Name(point.Gains)} fail {state}: {Why(verdict, problem)}{advice}";
    }

    private static string Name(Gains gains) =>
        Text($"the gain [{gains.ProportionalMmSPerMpa.Left:G3}, {gains.ProportionalMmSPerMpa.Right:G3}] ")
        + Text($"and the integral gain {gains.IntegralMmS2PerMpa:G3}");
}
