using Stressloop.Controller;
using Stressloop.Controller.Law;
using Stressloop.Controller.Trips;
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

    // The share of the target that counts as a real load, or a real change of one.
    private const double NoticeableShare = 0.1;

    // The share of a null and a dead band that may be left after compensation, as the oil warms.
    private const double TrimLeft = 0.3;

    public static ControlPlan From(RigConfig config, LawPlan law)
    {
        var limits = double.IsFinite(config.Limits.StressMpa)
            ? config.Limits
            : config.Limits with { StressMpa = TargetsWithoutALimit * config.Control.TargetStressMpa };
        double jog = Math.Min(config.Safety.JogVelocityMmS ?? 10, limits.VelocityMmS);
        var plan = new ControlPlan(config.Control.PeriodS, ReactionS(config), limits, jog, Trips(config, limits, law), law)
        {
            Compensation = CompensationOf(config.RigAsDeployed.Drive),
            Machine = MachineOf(config),
        };
        return plan with { Guards = GuardPlans.For(config, plan, ComplianceMmPerMpa(config)) };
    }

    /// <summary>
    /// How long the loop may hang before the watchdog stops the rig. By default a stall that ends is the overrun trip's business.
    /// </summary>
    public static double WatchdogS(RigConfig config) =>
        config.Safety.WatchdogMs / 1e3 ?? Math.Max(
            0.5, 2 * Math.Max((MaxMissedCycles(config) + 1) * config.Control.PeriodS, StaleS(config)));

    /// <summary>
    /// How long one read or write may take. It is more than a cycle by default, so that a slow answer is an overrun and not a loss.
    /// </summary>
    public static double IoTimeoutS(RigConfig config) =>
        config.Runtime.IoTimeoutMs / 1e3 ?? Math.Max(config.Control.PeriodS, StaleS(config) / 5);

    // A position loop hides null and dead band, and would take a command that is meant to cancel them for a wish to move.
    private static DriveCompensation? CompensationOf(Drive? drive) =>
        drive is null ? null
        : drive.PositionLoopPerS > 0 ? new DriveCompensation(drive.VelocityGain, Ends.Zero, Ends.Zero)
        : new DriveCompensation(drive.VelocityGain, drive.NullMmS, drive.DeadBandMmS);

    private static MeasuredMachine? MachineOf(RigConfig config) => config is not { Machine: { } machine, Rig: { } rig } ? null : new(
        1e3 * machine.Measured.NoiseKn / config.Specimen.AreaMm2,
        config.MeasuredUpToMpa,
        rig.Model.ComplianceMmPerMpa(config.Specimen.AreaMm2),
        rig.Tolerance.FrameStiffness,
        rig.Tolerance.VelocityGain);

    private static double StaleS(RigConfig config) => config.Safety.StaleS(config.Control.PeriodS);

    // Just under a press's usual heartbeat timeout, so that a stall is named as one and not as drives that dropped out.
    private static int MaxMissedCycles(RigConfig config) => config.Safety.MaxMissedCycles ?? Math.Max(3, 99_999 / config.Control.PeriodUs);

    private static double ReactionS(RigConfig config)
    {
        var (rig, tolerance) = (config.RigAsDeployed, config.Tolerance);
        return ((rig.DelayCycles + tolerance.DelayCycles + 1) * config.Control.PeriodS) + tolerance.Slowest(rig, 0).RamLagS();
    }

    private static TripSettings Trips(RigConfig config, Limits limits, LawPlan law)
    {
        var safety = config.Safety;
        var (target, periodS, transitS) = (config.Control.TargetStressMpa, config.Control.PeriodS, config.Specimen.TransitS);
        return new TripSettings
        {
            StaleS = StaleS(config),
            StressRangeMpa = safety.StressRangeMpa ?? 4 * limits.StressMpa,
            PositionRangeMm = safety.PositionRangeMm,
            MaxMissedCycles = MaxMissedCycles(config),
            MissedForgivenPerCycle = safety.MaxMissedPercent / (100 - safety.MaxMissedPercent),
            FrozenS = safety.FrozenMs / 1e3 ?? Math.Max(0.2, 5 * periodS) + (2 * transitS),
            FrozenStressMpa = NoticeableShare * target,
            FrozenTravelMm = NoticeableShare * target * ComplianceMmPerMpa(config),
            DisagreementMpa = safety.DisagreementPercent / 100 * target,
            DisagreementS = safety.DisagreementMs / 1e3 ?? Math.Max(0.1, 3 * periodS) + (4 * transitS),
            FollowingErrorMm = safety.FollowingErrorMm + HiddenDeflectionMm(config, limits),
            CreepMmS = CreepMmS(config, limits),
            FollowingWindowS = safety.FollowingWindowMs / 1e3 ?? Math.Max(0.3, 10 * ReactionS(config)),
            LoadLeftShare = 1 - (safety.LoadLossPercent / 100),
            LoadMemoryS = Math.Max(0.1, 10 * periodS) + (5e-3 * config.RigAsDeployed.SensorLagMs),
            LeastLoadMpa = Math.Min(2 * NoticeableShare * target, law.Recipe?.ContactMpa ?? target),
            OscillationMpa = safety.OscillationPercent / 100 * target,
            OscillationWindowS = safety.OscillationWindowMs / 1e3 ?? Math.Max(0.1, 20 * periodS) + (4 * transitS),
        };
    }

    /// <summary>What the oil gives under the largest load. The drive makes that travel, and a sensor at the ram does not see it.</summary>
    private static double HiddenDeflectionMm(RigConfig config, Limits limits) =>
        config.RigAsDeployed.Drive?.Ram is { PositionAtMotor: false } ram ? LargestKn(config, limits) / ram.DriveStiffnessKnMm : 0;

    private static double CreepMmS(RigConfig config, Limits limits)
    {
        if (config.RigAsDeployed.Drive is not { PositionLoopPerS: 0 } drive)
            return 0;
        double Trimmed(int end) => drive.VelocityGain.At(end) * (Math.Abs(drive.NullMmS.At(end)) + drive.DeadBandMmS.At(end));
        return (TrimLeft * Math.Max(Trimmed(0), Trimmed(1))) + ((drive.Ram?.LeakageMmSPerKn ?? 0) * LargestKn(config, limits));
    }

    private static double LargestKn(RigConfig config, Limits limits) => limits.StressMpa * config.Specimen.AreaMm2 / 1e3;

    /// <summary>The elastic travel of both rams together for one MPa: the specimen's and that of the frame at each end.</summary>
    private static double ComplianceMmPerMpa(RigConfig config)
    {
        var bar = config.Specimen;
        return bar.ComplianceMmPerMpa + config.RigAsDeployed.ComplianceMmPerMpa(bar.AreaMm2);
    }
}
