using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Finds a stress reading that keeps the very same value while the sample counter goes on. A settled loop with a quiet sensor does that
/// too, even while the specimen flows, so it also takes evidence that the stress has changed: the other end has moved; or the rams have,
/// and either their velocity has changed or the signal stopped dead instead of settling.
/// </summary>
internal struct FrozenMonitor(int end, Ends startMpa, Ends startMm)
{
    // A few steps of a float32, which is as abruptly as a settling signal can end.
    private const double SmallestRealStep = 4e-7;
    private const double ActivityMemorySamples = 16;

    // A signal that only dithers between two codes changes in at most half of its samples.
    private const double LivelyActivity = 0.6;
    private const double VelocityChangeShare = 0.25;

    private Ends lastChangeMpa = startMpa, lastChangeMm = startMm;
    private bool justChanged;
    private double suspectS;
    private double activity;
    private bool stoppedDead = true;
    private double velocityMmS;

    public bool IsFrozen(in Motion motion, MonitorSettings settings)
    {
        double stress = motion.StressMpa.At(end);
        double step = Math.Abs(stress - lastChangeMpa.At(end));
        bool realStep = step > SmallestRealStep * Math.Abs(stress);
        if (motion.IsFresh)
            activity += ((realStep ? 1 : 0) - activity) / ActivityMemorySamples;
        if (step > 0 || !motion.Aim.ExpectsLoad)
        {
            (lastChangeMpa, lastChangeMm, justChanged, suspectS) = (motion.StressMpa, motion.PositionMm, true, 0);
            stoppedDead = !motion.Aim.ExpectsLoad || (realStep && activity > LivelyActivity);
            return false;
        }

        double velocity = motion.Applied.Left + motion.Applied.Right;
        if (justChanged)
            (velocityMmS, justChanged) = (velocity, false);
        suspectS = MustHaveChanged(motion, velocity, settings) ? suspectS + motion.ElapsedS : 0;
        return suspectS > settings.FrozenS;
    }

    private readonly bool MustHaveChanged(in Motion now, double velocity, MonitorSettings settings)
    {
        var travel = now.PositionMm - lastChangeMm;
        bool ramsMoved = Math.Abs(travel.Left + travel.Right) > settings.FrozenTravelMm;
        bool velocityChanged = Math.Abs(velocity - velocityMmS) > VelocityChangeShare * Math.Abs(velocity);
        bool otherEndMoved = Math.Abs((now.StressMpa - lastChangeMpa).At(1 - end)) > settings.FrozenStressMpa;
        return otherEndMoved || (ramsMoved && (stoppedDead || velocityChanged));
    }
}
