using Stressloop.Controller.Law;
using Stressloop.Controller.Trips;

namespace Stressloop.Controller;

/// <summary>
/// Everything that a <see cref="ControlCycle"/> needs, as plain numbers. Only <paramref name="Law"/> can change while it runs.
/// </summary>
/// <param name="PeriodS">The cycle time T.</param>
/// <param name="ReactionS">From a sample until the ram has followed its command: sampling, delay and actuator lag.</param>
/// <param name="Limits">What the output gate enforces.</param>
/// <param name="JogVelocityMmS">The fastest that an operator may move a ram by hand.</param>
/// <param name="Trips">When the controller trips.</param>
/// <param name="Law">The certified law.</param>
public sealed record ControlPlan(double PeriodS, double ReactionS, Limits Limits, double JogVelocityMmS, TripSettings Trips, LawPlan Law)
{
    /// <summary>Null for drives that do as they are told.</summary>
    public DriveCompensation? Compensation { get; init; }

    /// <summary>Null when the rig was typed in.</summary>
    public MeasuredMachine? Machine { get; init; }

    /// <summary>Null for a loop that does not check the certificate's assumptions, as in recordings of version 1.</summary>
    public GuardSettings? Guards { get; init; }

    /// <summary>What the controller before this one knew of the rig.</summary>
    public RetainedState Retained { get; init; }
}
