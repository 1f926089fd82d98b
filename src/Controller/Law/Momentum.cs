using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Law;

/// <summary>How the rams would go on if a step ended now. Both figures are sums over them. The default is rams at rest.</summary>
/// <param name="SpeedMmS">What their last command really gives.</param>
/// <param name="UnderWayMm">The travel that has been commanded and not yet made.</param>
/// <param name="PeriodS">How long a command stands.</param>
public readonly record struct Momentum(double SpeedMmS, double UnderWayMm, double PeriodS)
{
    /// <summary>The travel until this cycle's command has had half its effect.</summary>
    public double ComingMm() => UnderWayMm + (SpeedMmS * PeriodS / 2);
}

/// <summary>Follows the commands through the drive's lag, and learns what share of them the rams deliver at this load.</summary>
internal struct MomentumEstimator(double startMm)
{
    internal const double LeastShare = 0.5, MostShare = 1.5;

    /// <summary>Less recent travel than this says more about the encoder than about the drive.</summary>
    internal const double LeastTravelMm = 0.02;


    // Longer than a ram rings on its drive.
    internal const double RecentS = 0.05;

    private double lastMm = startMm;
    private double dueMmS, recentDueMm, recentMovedMm;

    public Momentum Next(double positionMm, double appliedMmS, double elapsedS, Stopping stopping, double periodS)
    {
        dueMmS += elapsedS > 0 ? (appliedMmS - dueMmS) * elapsedS / (stopping.LagS + elapsedS) : 0;
        double kept = RecentS / (RecentS + elapsedS);
        (recentDueMm, recentMovedMm, lastMm) = ((kept * recentDueMm) + (dueMmS * elapsedS), (kept * recentMovedMm) + positionMm - lastMm, positionMm);
        double share = Math.Abs(recentDueMm) > LeastTravelMm ? Math.Clamp(recentMovedMm / recentDueMm, LeastShare, MostShare) : 1;
        return new Momentum(share * appliedMmS, share * dueMmS * stopping.LagS, periodS);
    }
}
