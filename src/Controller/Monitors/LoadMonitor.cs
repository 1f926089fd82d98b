using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>Finds a broken specimen: both ends fall, suddenly and unasked, to a small share of the load that they carried.</summary>
internal struct LoadMonitor
{
    // One sample may be a spike, and a violent oscillation passes through zero without staying there.
    private const int SamplesToConfirm = 3;

    /// <summary>Rams that have gone back by this share of the stiffest rig's deflection have taken the load off themselves.</summary>
    internal const double ShareOfDeflection = 0.5;

    private double recentMpa;
    private double? furthestMm;
    private MedianOfThree despiked;
    private int samples;

    public bool IsLost(in Motion motion, ControlPlan plan)
    {
        if (!motion.Aim.ExpectsLoad)
        {
            this = default;
            return false;
        }

        if (!motion.IsFresh)
            return false;
        var (stress, settings) = (motion.StressMpa + motion.SetAsideMpa, plan.Monitors);

        // A recipe never reverses the load, so there a reading of the wrong sign is no load either.
        double remaining = plan.Law.Recipe is null
            ? double.MaxNative(Math.Abs(stress.Left), Math.Abs(stress.Right))
            : double.MaxNative(stress.Left, stress.Right);
        double carried = motion.Aim.TargetMpa > 0 ? double.MinNative(recentMpa, motion.Aim.TargetMpa) : recentMpa;
        bool gone = carried >= double.MaxNative(settings.LeastLoadMpa, motion.NoiseSwingMpa) && remaining < settings.LoadLeftShare * carried;

        // A ram that is braked hard springs back on its drive, whereas one whose specimen breaks leaps forward.
        double positionMm = plan.Law.Driven.Sum(motion.PositionMm);
        furthestMm = remaining >= carried ? positionMm : double.MaxNative(positionMm, furthestMm ?? positionMm);
        bool hasSprungBack = settings.LeastMmPerMpa > 0 && furthestMm - positionMm > ShareOfDeflection * carried * settings.LeastMmPerMpa;
        samples = gone && !hasSprungBack ? samples + 1 : 0;
        double remembered = recentMpa * settings.LoadMemoryS / (settings.LoadMemoryS + motion.ElapsedS);

        // A spike was never carried, so it cannot be lost.
        double lesser = double.MinNative(motion.StressMpa.Left, motion.StressMpa.Right);
        if (!gone)
            recentMpa = double.MaxNative(despiked.Add(lesser), remembered);
        return samples >= SamplesToConfirm;
    }
}
