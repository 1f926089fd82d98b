using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Setup.Plans;

/// <summary>
/// Turns a config into the controller's plain numbers. Defaults that depend on the specimen, the rig or the cycle are settled here.
/// </summary>
public static class ControlPlans
{
    // The simulated press needs no [limits], but a loop that diverges on it must still end in a trip.
    private const double TargetsWithoutALimit = 20;

    public static ControlPlan From(RigConfig config, LawPlan law)
    {
        var limits = double.IsFinite(config.Limits.StressMpa)
            ? config.Limits
            : config.Limits with { StressMpa = TargetsWithoutALimit * config.Control.TargetStressMpa };
        double jog = Math.Min(config.Safety.JogVelocityMmS ?? 10, limits.VelocityMmS);
        var machine = MachineOf(config);
        return new ControlPlan(config.Control.PeriodS, ReactionS(config), limits, jog, MonitorPlans.For(config, limits, law, machine), law)
        {
            Compensation = CompensationOf(config.RigAsDeployed.Drive),
            Machine = machine,
        };
    }

    /// <summary>
    /// How long the loop may hang before the watchdog stops the rig. By default a stall that ends is the overrun trip's business.
    /// </summary>
    public static double WatchdogS(RigConfig config) =>
        config.Safety.WatchdogMs / 1e3 ?? Math.Max(0.5, 2 * BlindTimes.Of(config).LongestS);

    /// <summary>
    /// How long one read or write may take. It is more than a cycle by default, so that a slow answer is an overrun and not a loss.
    /// </summary>
    public static double IoTimeoutS(RigConfig config) =>
        config.Runtime.IoTimeoutMs / 1e3 ?? Math.Max(config.Control.PeriodS, BlindTimes.Of(config).StaleS / 5);

    // A position loop hides null and dead band, and would take a command that is meant to cancel them for a wish to move.
    private static DriveCompensation? CompensationOf(Drive? drive) =>
        drive is null ? null
        : drive.PositionLoopPerS > 0 ? new DriveCompensation(drive.VelocityGain, Ends.Zero, Ends.Zero)
        : new DriveCompensation(drive.VelocityGain, drive.NullMmS, drive.DeadBandMmS) { ReturnScale = drive.ReturnVelocityGain };

    private static MeasuredMachine? MachineOf(RigConfig config) => config is not { Machine: { } machine, Rig: { } rig } ? null : new(
        1e3 * machine.Measured.NoiseKn / config.Specimen.AreaMm2,
        config.MeasuredUpToMpa,
        rig.Model.ComplianceMmPerMpa(config.Specimen.AreaMm2),
        rig.Tolerance.FrameStiffness,
        rig.Tolerance.VelocityGain);

    /// <inheritdoc cref="ControlPlan.ReactionS"/>
    public static double ReactionS(RigConfig config)
    {
        var (rig, tolerance) = (config.RigAsDeployed, config.Tolerance);
        var slowest = tolerance.Slowest(rig, 0);
        return ((rig.DelayCycles + tolerance.DelayCycles + 1) * config.Control.PeriodS) + slowest.RamLagS() + (slowest.SensorLagMs / 1e3);
    }
}
