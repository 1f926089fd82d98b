using Stressloop.Hal;

namespace Stressloop.Design.Forming.Hits;

/// <summary>
/// Where the rams must be in each cycle of a hit. They gather speed smoothly, settle, load the specimen to its yield at that speed, and then form it
/// at the rate while they make up for what machine and specimen deflect.
/// </summary>
internal sealed class HitPath
{
    // In lags of the rig. The settling lets the loop take out what the model got wrong.
    private const double IdleLags = 1.5, GatheringLags = 5, SettlingLags = 3;

    // The plan goes on for this share of the hit and this many lags, for rams that have fallen behind.
    private const double SpareShare = 0.25, SpareLags = 4;

    // The run-up leaves the rest of the acceleration limit to the loop. Its steepest part is this much steeper than its mean.
    private const double ShareOfAcceleration = 0.6, PeakOverMean = 1.5;

    private const double LeastRunUpMm = 0.15;

    // The command may bend at every this much strain, but no more often than every quarter of a lag. Later it has less to follow.
    private const double FinestStrain = 0.004, FinestOfLag = 0.25, KnotOfAge = 0.1, CoarsestStrain = 0.04;

    // So has a long run-up, which gets no more knots than this.
    private const int KnotsOfARunUp = 50;

    private readonly double periodS, ratePerS, lengthMm, startStretch;
    private readonly Func<double, double> loadMpa;

    /// <param name="problem">The rig and the specimen.</param>
    /// <param name="ratePerS">The strain rate.</param>
    /// <param name="fromStrain">Plastic, when the hit begins.</param>
    /// <param name="strain">What it adds.</param>
    /// <param name="stressMpa">Force over the present area, by the strain that it has added.</param>
    /// <param name="cycles">How many it is to have; null for as many as it needs.</param>
    public HitPath(FormingProblem problem, double ratePerS, double fromStrain, double strain, Func<double, double> stressMpa, int? cycles)
    {
        var recipe = problem.Recipe;
        (periodS, this.ratePerS, LagS) = (problem.PeriodS, ratePerS, Math.Max(2 * problem.PeriodS, problem.MotionLagS()));
        startStretch = problem.StretchAt(fromStrain);
        lengthMm = recipe.Specimen.LengthMm * startStretch;
        double Formed(double added) => lengthMm * (1 - Math.Exp(-added));
        double paceS = Math.Max(LagS, FinestStrain / ratePerS);
        (SpeedMmS, FormedMm) = (ratePerS * lengthMm, Formed(strain));
        double mostMmS2 = ShareOfAcceleration * problem.Rig.Driven.Rams() * problem.Limits.AccelerationMmS2;
        double idleS = IdleLags * LagS, gatheringS = Math.Max(GatheringLags * paceS, PeakOverMean * SpeedMmS / mostMmS2);
        double settlingS = Math.Max(SettlingLags * paceS, (LeastRunUpMm / SpeedMmS) - (gatheringS / 2));
        Contact = Cycles(idleS + gatheringS + settlingS);
        RunUpMm = SpeedMmS * (ContactS - idleS - (gatheringS / 2));

        double Load(double added) => Math.Min(problem.Limits.StressMpa, stressMpa(added) / problem.StretchAt(fromStrain + added));
        double Deflection(double added) => recipe.DeflectionMm(Load(added), problem.StretchAt(fromStrain + added));
        loadMpa = Load;
        double yieldS = Deflection(0) / SpeedMmS;
        End = Contact + Cycles(yieldS + (strain / ratePerS));
        int count = cycles ?? End + Cycles((SpareShare * strain / ratePerS) + (SpareLags * LagS));
        (TravelMm, LoadMpa, UnloadedMm) = (new double[count], new double[count], new double[count]);
        for (int at = 0; at < count; at++)
        {
            double sinceS = (at - Contact) * periodS, added = ratePerS * (sinceS - yieldS), share = Math.Clamp(((at * periodS) - idleS) / gatheringS, 0, 1);
            (TravelMm[at], LoadMpa[at]) = share < 1 ? (SpeedMmS * gatheringS * Math.Pow(share, 3) * (1 - (share / 2)), 0)
                : added < 0 ? (RunUpMm + (SpeedMmS * sinceS), Load(0) * Math.Max(0, sinceS) / yieldS)
                : (RunUpMm + Formed(added) + Deflection(added), Load(added));
            UnloadedMm[at] = added < 0 ? Math.Min(0, TravelMm[at] - RunUpMm) : Formed(added);
        }
    }

    /// <summary>How long the rams trail a command.</summary>
    public double LagS { get; }

    /// <summary>At contact.</summary>
    public double SpeedMmS { get; }

    public double RunUpMm { get; }

    /// <summary>What the hit is to form.</summary>
    public double FormedMm { get; }

    /// <summary>The cycle in which the rams meet the specimen.</summary>
    public int Contact { get; }

    public double ContactS => Contact * periodS;

    /// <summary>The cycle in which it has its strain.</summary>
    public int End { get; }

    public double[] TravelMm { get; }

    /// <summary>Force over the initial area.</summary>
    public double[] LoadMpa { get; }

    /// <summary>What has been formed; before contact, less the gap.</summary>
    public double[] UnloadedMm { get; }

    public int Count => TravelMm.Length;

    /// <summary>The velocity from a cycle to the next.</summary>
    public double VelocityMmS(int at) => (TravelMm[Math.Min(at + 1, Count - 1)] - TravelMm[Math.Min(at, Count - 2)]) / periodS;

    /// <summary>The specimen's length over its initial one, once the hit has formed this much.</summary>
    public double StretchAt(double formedMm) => startStretch * (1 - (formedMm / lengthMm));

    /// <summary>The load under which the metal then flows at the rate, and the speed of that.</summary>
    public (double LoadMpa, double SpeedMmS) FlowAt(double formedMm)
    {
        double leftMm = Math.Max(lengthMm - formedMm, LeastRunUpMm);
        return (loadMpa(Math.Log(lengthMm / leftMm)), ratePerS * leftMm);
    }

    /// <summary>The cycles between which the command runs straight.</summary>
    public int[] Knots()
    {
        double finestS = Math.Max(FinestOfLag * LagS, FinestStrain / ratePerS), coarsestS = Math.Max(finestS, CoarsestStrain / ratePerS);
        List<int> knots = [0];
        while (knots[^1] < Count - 1)
        {
            double spacingS = Math.Clamp(KnotOfAge * (knots[^1] - Contact) * periodS, finestS, coarsestS);
            double toSettlingS = ContactS - (knots[^1] * periodS) - (SettlingLags * LagS);
            spacingS = Math.Max(spacingS, Math.Min(ContactS / KnotsOfARunUp, toSettlingS));
            knots.Add(Math.Min(Count - 1, knots[^1] + Math.Max(1, (int)Math.Round(spacingS / periodS))));
        }

        return [.. knots];
    }

    private int Cycles(double seconds) => (int)Math.Ceiling(seconds / periodS);
}
