using Stressloop.Controller.Plans;
using Stressloop.Design.Forming;
using Stressloop.Setup.Plans;
using static Stressloop.Certification.FigureText;

namespace Stressloop.Certification;

/// <summary>What happens if the controller stalls, or the link is lost, at the worst moment of a stroke.</summary>
/// <param name="Step">The recipe's step, counted from 1.</param>
/// <param name="VelocityMmS">The rams' speed there, together.</param>
/// <param name="AllowedMs">How long the controller lets that last.</param>
/// <param name="TravelMm">How far they go on meanwhile, and until they have stopped.</param>
/// <param name="RoomMm">How far they may.</param>
/// <param name="Limit">What they reach then.</param>
/// <param name="SafeWatchdogMs">The longest time of the press's own watchdog that keeps them short of it; 0 if none does.</param>
public sealed record BlindTime(int Step, double VelocityMmS, double AllowedMs, double TravelMm, double RoomMm, string Limit, double SafeWatchdogMs)
{
    public bool PassesLimit => AllowedMs > SafeWatchdogMs;

    public static BlindTime Of(BlindTravel travel, ControlPlan plan)
    {
        double allowedS = new BlindTimes(plan.Monitors.StaleS, plan.Monitors.MaxMissedCycles, plan.PeriodS).LongestS;
        double safeMs = Math.Floor(Math.Round(1e3 * Math.Max(0, travel.TimeS() - plan.ReactionS), 3));
        double travelMm = travel.VelocityMmS * (allowedS + plan.ReactionS);
        return new(travel.Step, travel.VelocityMmS, Math.Round(1e3 * allowedS, 3), travelMm, travel.RoomMm, travel.Limit, safeMs);
    }

    public string Describe() => $"in step {Step}, the rams go on for {Number(TravelMm, 2)} mm in the {Number(AllowedMs, 4)} ms that a stall or a lost link may "
        + $"last, and {Limit} is {Number(RoomMm, 2)} mm away; "
        + (SafeWatchdogMs > 0
            ? $"the press's watchdog must stop them within {Number(SafeWatchdogMs, 4)} ms"
            : "no watchdog is quick enough; slow that step");

    public string Warning() => $"Warning: {Describe()}.";
}
