using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Finds a large swing of the stress error that grows, or that a limit keeps from growing, over several windows in a row. A disturbance
/// fills two windows at most before it dies down. A second set of longer windows finds the slow swing of an integrator. The error
/// of a loop on position or strain is watched likewise, since in free air or on a flowing metal the stress does not show it.
/// </summary>
internal struct OscillationMonitor
{
    private const double SlowWindows = 8;

    private Swings fastLeft;
    private Swings fastRight;
    private Swings slowLeft;
    private Swings slowRight;
    private Swings fastMotion;
    private Swings slowMotion;

    public bool Persists(in Motion motion, MonitorSettings settings)
    {
        var aim = motion.Aim;
        double target = double.IsFinite(aim.TargetMpa) ? aim.TargetMpa : 0;
        var (left, right) = (motion.StressMpa.Left - target, motion.StressMpa.Right - target);
        var (fast, limit) = (motion.ElapsedS / settings.OscillationWindowS, double.MaxNative(settings.OscillationMpa, motion.NoiseSwingMpa));
        if (aim.MotionErrorMm.HasValue && MotionSwings(aim.MotionErrorMm.Value, fast, 2 * Math.Max(settings.FollowingErrorMm, aim.SwingMm)))
            return true;
        if (aim.SwingMm > 0)
            return false;
        return fastLeft.Add(left, fast, limit) | fastRight.Add(right, fast, limit)
            | slowLeft.Add(left, fast / SlowWindows, limit) | slowRight.Add(right, fast / SlowWindows, limit);
    }

    private bool MotionSwings(double errorMm, double shareOfWindow, double limitMm) =>
        fastMotion.Add(errorMm, shareOfWindow, limitMm) | slowMotion.Add(errorMm, shareOfWindow / SlowWindows, limitMm);

    /// <summary>A window's swing is the smaller of its largest rise and its largest fall, so that a ramp or a step has none.</summary>
    private struct Swings
    {
        private const int WindowsInARow = 4;
        private const double NotDyingDown = 0.97;

        private double filled;
        private double lowest;
        private double highest;
        private double rise;
        private double fall;
        private double lastSwing;
        private int streak;

        public bool Add(double error, double shareOfWindow, double limit)
        {
            (lowest, highest) = filled == 0 ? (error, error) : (double.MinNative(lowest, error), double.MaxNative(highest, error));
            (rise, fall) = (double.MaxNative(rise, error - lowest), double.MaxNative(fall, highest - error));
            filled += shareOfWindow;
            if (filled < 1)
                return false;

            double swing = double.MinNative(rise, fall);
            int windows = swing < limit / 2 ? 0 : swing < NotDyingDown * lastSwing ? 1 : streak + 1;
            this = new Swings { lastSwing = swing, streak = windows };
            return windows >= WindowsInARow && swing >= limit;
        }
    }
}
