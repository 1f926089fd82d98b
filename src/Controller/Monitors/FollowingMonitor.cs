using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Compares one ram's travel with its commands, window by window. It finds a ram that stalls, runs away or goes the wrong way.
/// </summary>
internal struct FollowingMonitor(int end, double startMm)
{
    // A drive that does half of what it is told is still following; its gain is the certificate's business.
    private const double AllowedShare = 0.5;

    // A slow ram needs longer to show an error, so a window stays open until this many tolerances have been commanded. It does close in the
    // end, or the small standing command that makes up for a drive's offset would add up to a trip.
    private const double TolerancesToJudge = 4;
    private const double LongestWindows = 10;

    private double originMm = startMm;
    private double openS;
    private double netMm;
    private double totalMm;
    private double fastestMmS;
    private double fastestBeforeMmS;

    public bool Fails(in Motion motion, ControlPlan plan)
    {
        var (velocity, settings) = (motion.Applied.At(end), plan.Monitors);
        openS += motion.ElapsedS;
        netMm += velocity * motion.ElapsedS;
        totalMm += Math.Abs(velocity) * motion.ElapsedS;
        fastestMmS = double.MaxNative(fastestMmS, Math.Abs(velocity));
        if (openS < settings.FollowingWindowS || !motion.IsFresh)
            return false;

        // The ram trails its command by its reaction time at both edges of the window.
        double allowed = settings.FollowingErrorMm + (AllowedShare * totalMm) + ((fastestMmS + fastestBeforeMmS) * plan.ReactionS)
            + (settings.CreepMmS * openS);
        bool fails = Math.Abs(motion.PositionMm.At(end) - originMm - netMm) > allowed;
        if (totalMm >= TolerancesToJudge * settings.FollowingErrorMm || openS >= LongestWindows * settings.FollowingWindowS)
            this = new FollowingMonitor(end, motion.PositionMm.At(end)) { fastestBeforeMmS = fastestMmS };
        return fails;
    }
}
