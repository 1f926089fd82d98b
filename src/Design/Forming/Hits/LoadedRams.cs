using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Design.Forming.Hits;

/// <summary>The machine's model, cycle by cycle, against a load.</summary>
internal sealed class LoadedRams
{
    private const double LongestSubstepS = 250e-6, RadiansPerSubstep = 0.15;

    private readonly Rams rams;
    private readonly DrivenEnds driven;
    private readonly int substeps;
    private readonly double areaMm2, positionLagS;

    public LoadedRams(FormingProblem problem, bool stalls = true)
    {
        (driven, areaMm2) = (problem.Rig.Driven, problem.Billet.Shape.AreaMm2);
        substeps = (int)Math.Ceiling(problem.PeriodS * Math.Max(1 / LongestSubstepS, problem.Rig.FastestRadS(specimenKnMm: 0) / RadiansPerSubstep));
        var valve = new Nonlinearities(StallForceKn: (stalls ? problem.StallForceKn : null) ?? double.PositiveInfinity);
        (SubstepS, positionLagS) = (problem.PeriodS / substeps, problem.Rig.PositionLagMs / 1e3);
        rams = new Rams(problem.Rig.Compensated(), SubstepS, valve, preloadN: 0);
    }

    public double SubstepS { get; }

    /// <summary>What the position sensors see, together.</summary>
    public double TravelMm => driven.Sum(rams.SensedMm);

    /// <summary>The furthest that the rams themselves have been, also between two cycles.</summary>
    public double FurthestMm { get; private set; }

    public double RamsMm => driven.Sum(rams.PositionMm);

    /// <summary>The travel that the sensors do not show yet.</summary>
    public double UnseenMm => positionLagS * driven.Sum(rams.VelocityMmS);

    /// <summary>The sensors' travel at the start of each cycle.</summary>
    public double[] Follow(ReadOnlySpan<double> commandMmS, ReadOnlySpan<double> loadMpa)
    {
        double[] travelMm = new double[commandMmS.Length];
        for (int at = 0; at < travelMm.Length; at++)
        {
            travelMm[at] = TravelMm;
            var (fromMpa, toMpa) = (loadMpa[at], loadMpa[Math.Min(at + 1, loadMpa.Length - 1)]);
            Advance(commandMmS[at], share => double.Lerp(fromMpa, toMpa, share));
        }

        return travelMm;
    }

    /// <param name="commandMmS">For one cycle.</param>
    /// <param name="loadMpa">For each substep in turn, given the share of the cycle at its middle.</param>
    public void Advance(double commandMmS, Func<double, double> loadMpa)
    {
        rams.Command(Ends.Both(commandMmS / driven.Rams()));
        for (int substep = 0; substep < substeps; substep++)
        {
            rams.Step(areaMm2 * loadMpa((substep + 0.5) / substeps));
            FurthestMm = Math.Max(FurthestMm, RamsMm);
        }
    }
}
