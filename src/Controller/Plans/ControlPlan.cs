namespace Stressloop.Controller.Plans;

/// <summary>
/// Everything that the cycle needs, as plain numbers. Only <paramref name="Law"/> can change while it runs.
/// </summary>
/// <param name="PeriodS">The cycle time T.</param>
/// <param name="ReactionS">From a sample until the ram has followed its command: the sensor's lag, sampling, delay and the drive's lag.</param>
/// <param name="Limits">What the output gate enforces.</param>
/// <param name="JogVelocityMmS">The fastest that an operator may move a ram by hand.</param>
/// <param name="Monitors">When the controller warns or trips.</param>
/// <param name="Law">The certified law.</param>
public sealed record ControlPlan(double PeriodS, double ReactionS, Limits Limits, double JogVelocityMmS, MonitorSettings Monitors, LawPlan Law)
{
    /// <summary>Null for drives that do as they are told.</summary>
    public DriveCompensation? Compensation { get; init; }

    /// <summary>Null when the rig was typed in.</summary>
    public MeasuredMachine? Machine { get; init; }

    /// <summary>What the controller before this one knew of the rig.</summary>
    public RetainedState Retained { get; init; }
}
