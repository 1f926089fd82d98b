using Stressloop.Controller.Plans;
using Stressloop.Design.Loop;
using static System.FormattableString;

namespace Stressloop.Design.Forming;

/// <summary>One state of the specimen, in words, with the verdict on a loop there.</summary>
public sealed record MotionState(string Name, LoopVerdict Verdict);

/// <summary>The frozen-point result for a loop on position or strain.</summary>
/// <param name="Controls">What it controls, in words.</param>
/// <param name="Loop">The loop.</param>
/// <param name="States">Those that got the full search over the tolerances.</param>
/// <param name="Refusal">Null when it is certified.</param>
public sealed record MotionVerdict(string Controls, MotionLoop Loop, IReadOnlyList<MotionState> States, string? Refusal);

/// <summary>
/// Judges a loop on position or strain as the stress loop is judged. A ram meets anything from free air to the stiffest specimen, and can go
/// from one to the other within a cycle, so one pair of gains must hold in all of these states.
/// </summary>
public sealed class MotionCertificate(FormingProblem problem, OperatingRange range)
{
    /// <summary>Flowing states, by how fast they relax the stress, as multiples of the loop's gain. Free air lies beyond the last.</summary>
    private static readonly double[] Relaxations = [1 / 512.0, 1 / 128.0, 1 / 32.0, 1 / 8.0, 1 / 2.0, 2, 8, 64];

    private readonly ScheduleCertificate frozen = new(problem, range);

    public MotionVerdict Judge(MotionLoop loop)
    {
        var gains = GainsOf(loop);
        List<MotionState> states =
            [.. Cores.Map(Extremes(loop).ToList(), each => new MotionState(each.Name, LoopCertificate.Judge(each.Loops, gains)))];
        string? failure = states.Find(state => !state.Verdict.Certified) is var (name, verdict) ? $"{name}: {ScheduleCertificate.Why(verdict, problem)}"
            : Cores.Map(Flowing(loop).ToList(), loops => Holds(loops, gains, states)).Contains(false) ? "while the metal flows"
            : null;
        string controls = loop.LengthPerGauge is not null ? "strain, by extensometer" : loop.FrameMmPerMpa > 0 ? "strain, from travel" : "position";
        return new MotionVerdict(
            controls, loop, states, failure is null ? null : Invariant($"the loop on {controls}, with a gain of {loop.GainPerS}/s, fails {failure}"));
    }

    /// <summary>Whether the nominal loops are stable with the gains raised by a factor. It is far quicker than a verdict, and shows nothing.</summary>
    public bool Promises(MotionLoop loop, double factor) =>
        Extremes(loop).All(each => LoopAnalysis.IsStable(each.Loops.Nominal(GainsOf(loop).Times(factor))));

    /// <summary>
    /// The least share g of a ram's commanded travel that the loop sees, which is on the stiffest elastic specimen. Flow brings it back to 1
    /// at low frequencies only. That costs phase, and without lags the loop is stable in every flow if K_i/K² &lt; g (1 + √K_i/K)².
    /// </summary>
    public double LeastShareSeen(MotionLoop loop)
    {
        double areaMm2 = problem.Billet.Shape.AreaMm2, specimen = range.StiffestMmPerMpa(problem);
        var (stiff, soft) = (problem.Tolerance.Slowest(problem.Rig, +1), problem.Tolerance.Slowest(problem.Rig, -1));
        return loop.LengthPerGauge is null
            ? (specimen + stiff.ComplianceMmPerMpa(areaMm2) - loop.FrameMmPerMpa) / (specimen + stiff.ComplianceMmPerMpa(areaMm2, withDrive: true))
            : specimen / (specimen + soft.ComplianceMmPerMpa(areaMm2, withDrive: true) + ((problem.Rig.Seating?.SteepestMmPerKn() ?? 0) * areaMm2 / 1e3));
    }

    private LoopGains GainsOf(MotionLoop loop) => LoopGains.Of(loop, problem.Rig.Driven, problem.Extensometer?.LagS ?? 0);

    private IEnumerable<(string Name, LoopProblem Loops)> Extremes(MotionLoop loop)
    {
        var (first, last) = (frozen.Frozen(0, 0), frozen.Frozen(range.Strain, 0));
        yield return ("on the stiffest specimen", problem.Billet.Tension ? first : last);
        yield return ("on the softest elastic specimen", problem.Billet.Tension ? last : first);
        double leastDamped = LeastShareSeen(loop) * Math.Sqrt(loop.IntegralGainPerS2) / loop.GainPerS;
        yield return ("as the stiffest begins to flow", Relaxing(frozen.StiffestStrain, leastDamped * loop.GainPerS));

        // In free air an extensometer does not answer at all. There the controller trips instead.
        if (loop.LengthPerGauge is not null)
            yield break;
        var absent = first.SpecimenOf(first.Specimens.At([])) with { IsAbsent = true };
        yield return ("in free air", first with { Specimens = CoveredSet.Exactly(absent.Bar, 0), SpecimenOf = _ => absent });
    }

    private IEnumerable<LoopProblem> Flowing(MotionLoop loop) =>
        from strain in new[] { 0, range.Strain } from relaxation in Relaxations select Relaxing(strain, relaxation * loop.GainPerS);

    /// <summary>The loops in which the stress would relax at this rate between rams at rest.</summary>
    private LoopProblem Relaxing(double strain, double ratePerS)
    {
        double complianceMmPerMpa = problem.Rig.ComplianceMmPerMpa(problem.Billet.Shape.AreaMm2, withDrive: true) + problem.ElasticMmPerMpaAt(strain);
        return frozen.Frozen(strain, ratePerS * complianceMmPerMpa);
    }

    /// <summary>The gain margin on the nominal rig, and stability on the worst rigs that the extremes have shown.</summary>
    private bool Holds(LoopProblem loops, LoopGains gains, List<MotionState> extremes) =>
        LoopAnalysis.IsStable(loops.Nominal(gains.Times(problem.MinGainMargin)))
        && extremes.All(state => LoopAnalysis.IsStable(loops.Case(state.Verdict.WorstAt with { Specimen = loops.Centre.Specimen }, gains)));
}
