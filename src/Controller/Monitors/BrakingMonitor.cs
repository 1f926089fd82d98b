using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Finds a law that keeps asking for more than the stress limit allows. The gate lets the stress approach that limit ever more slowly, so the
/// reading alone would never trip.
/// </summary>
internal struct BrakingMonitor
{
    // After so many reaction times the stress is within 1 % of the way.
    private const double ReactionsToReachTheLimit = 20;

    private double brakedS;

    /// <summary>Whether the gate braked the last command ahead of the stress limit.</summary>
    public bool Brakes { get; set; }

    /// <summary>Counts a cycle. One in which the law was not braked makes up for one in which it was.</summary>
    public bool HasLasted(bool underLaw, ControlPlan plan)
    {
        brakedS = double.MaxNative(0, brakedS + (underLaw && Brakes ? plan.PeriodS : -plan.PeriodS));
        return brakedS > ReactionsToReachTheLimit * plan.ReactionS;
    }
}
