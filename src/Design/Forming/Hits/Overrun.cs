using MathNet.Numerics.RootFinding;
using Stressloop.Controller.Plans;

namespace Stressloop.Design.Forming.Hits;

/// <summary>
/// What is still formed once the lift-off has been commanded. The metal's stress falls with its rate as the rams slow down, so part of what
/// frame and drive have stored goes into it as well.
/// </summary>
/// <param name="Mm">Beyond what the sensors showed then.</param>
/// <param name="Seconds">Until the rams turn.</param>
internal readonly record struct Overrun(double Mm, double Seconds)
{
    private const double FinestMpa = 1e-6;

    /// <param name="problem">The rig and the specimen.</param>
    /// <param name="path">The hit.</param>
    /// <param name="commandsMmS">Its commands until the lift-off.</param>
    /// <param name="liftMmS">The lift-off's, by the time since it began.</param>
    /// <param name="sensitivity">The metal's stress goes with this power of its rate.</param>
    public static Overrun Of(FormingProblem problem, HitPath path, ReadOnlySpan<double> commandsMmS, Polyline liftMmS, double sensitivity)
    {
        var rams = new LoadedRams(problem);
        rams.Follow(commandsMmS, path.LoadMpa);
        double fromMpa = path.LoadMpa[commandsMmS.Length], fromMm = path.UnloadedMm[commandsMmS.Length], formedMm = Math.Max(0, fromMm);
        double mmPerMpa = problem.Recipe.Specimen.Compliance(path.StretchAt(formedMm)), faceMm = rams.RamsMm - fromMm - (mmPerMpa * fromMpa);
        double unseenMm = rams.UnseenMm, stepS = rams.SubstepS, seconds = 0;

        double Bear()
        {
            double elasticMpa = Math.Max(0, (rams.RamsMm - faceMm - formedMm) / mmPerMpa);
            var (flowMpa, speedMmS) = path.FlowAt(formedMm);
            double Flowing(double mpa) => stepS * speedMmS * Math.Pow(mpa / flowMpa, 1 / sensitivity);
            double mostMpa = Math.Min(elasticMpa, flowMpa * Math.Pow(mmPerMpa * elasticMpa / (stepS * speedMmS), sensitivity));
            double Excess(double mpa) => elasticMpa - mpa - (Flowing(mpa) / mmPerMpa);
            double loadMpa = Brent.TryFindRoot(Excess, 0, mostMpa, FinestMpa, 100, out double root) ? root : mostMpa;
            formedMm += mmPerMpa * (elasticMpa - loadMpa);
            return loadMpa;
        }

        for (; rams.RamsMm >= rams.FurthestMm && seconds < liftMmS.X[^1]; seconds += problem.PeriodS)
            rams.Advance(liftMmS.At(seconds), _ => Bear());

        // The load is still on as they turn.
        rams.Advance(liftMmS.At(seconds), _ => Bear());
        return new Overrun(formedMm - fromMm + unseenMm, Math.Max(0, seconds - (problem.PeriodS / 2)));
    }
}
