using Stressloop.Hal;

namespace Stressloop.Controller.Trips;

/// <summary>Compares each ram's travel with its commands, window by window. It finds a ram that stalls, runs away or goes the wrong way.</summary>
internal struct FollowingWatch(in RigReading start)
{
    // A drive that does half of what it is told is still following; its gain is the certificate's business.
    private const double AllowedShare = 0.5;

    private Ends origin = start.PositionMm;
    private double windowS;
    private Travel left;
    private Travel right;

    public bool Fails(in Motion motion, ControlPlan plan)
    {
        left.Add(motion.Applied.Left, motion.ElapsedS);
        right.Add(motion.Applied.Right, motion.ElapsedS);
        windowS += motion.ElapsedS;
        if (windowS < plan.Trips.FollowingWindowS || !motion.IsFresh)
            return false;

        var moved = motion.Reading.PositionMm - origin;
        bool fails = left.IsMissedBy(moved.Left, plan) | right.IsMissedBy(moved.Right, plan);
        (origin, windowS) = (motion.Reading.PositionMm, 0);
        return fails;
    }

    private struct Travel
    {
        private double netMm;
        private double totalMm;
        private double fastestMmS;
        private double fastestBeforeMmS;

        public void Add(double velocity, double elapsedS)
        {
            netMm += velocity * elapsedS;
            totalMm += Math.Abs(velocity) * elapsedS;
            fastestMmS = Math.Max(fastestMmS, Math.Abs(velocity));
        }

        /// <summary>Closes the window. The ram trails its command by its reaction time at both edges.</summary>
        public bool IsMissedBy(double movedMm, ControlPlan plan)
        {
            double allowed = plan.Trips.FollowingErrorMm + (AllowedShare * totalMm) + ((fastestMmS + fastestBeforeMmS) * plan.ReactionS);
            bool missed = Math.Abs(movedMm - netMm) > allowed;
            this = new Travel { fastestBeforeMmS = fastestMmS };
            return missed;
        }
    }
}
