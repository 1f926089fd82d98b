using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Hal.Devices;
using Stressloop.Plant;
using Stressloop.Setup.Tables;

namespace Stressloop.Setup.Plans;

/// <summary>Turns a config into the figures at which the controller warns and trips.</summary>
public static class MonitorPlans
{
    private const double ZeroOfLimit = 0.05, ZeroOfTarget = 0.15;
    private const double GapOfLength = 0.03;

    // Far enough that a specimen would have shown many times its contact stress, and beyond an encoder's steps.
    private const double LeastClearMm = 0.04, ContactsToBeClear = 10;

    // What the loop's own measurement adds to the certified tolerances.
    private const double GainDoubt = 0.1, StiffnessDoubt = 0.15;

    // Joints have seated by this share of the target.
    private const double SeatedShare = 0.4;

    // A formed specimen is stiffer than a new one, and a drive may be faster than it is told.
    private const double SteepestOverElastic = 4;

    // The share of the target that counts as a real load, or a real change of one.
    private const double NoticeableShare = 0.1;

    // The share of a null and a dead band that may be left after compensation, as the oil warms.
    private const double TrimLeft = 0.3;

    // For a drive that nobody has measured: its oil or screw is softer than the frame, and a valve may swallow this much of a command.
    private const double UsualDriveOverElastic = 3, UsualDeadBandMmS = 0.5;

    /// <summary>Whether only the rams raise the stress. Waves do so without travel, and so does a material that feeds a deviation.</summary>
    internal static bool IsSpring(RigConfig config) =>
        config.Specimen.TransitS < config.Control.PeriodS && (config.Material.Flow is not null || config.Material.SlopePerS <= 0);

    internal static MonitorSettings For(RigConfig config, Limits limits, LawPlan law, MeasuredMachine? machine)
    {
        var (safety, bar, target) = (config.Safety, config.Specimen, config.Control.TargetStressMpa);
        var (periodS, transitS) = (config.Control.PeriodS, bar.TransitS);
        double contactMpa = law.Recipe?.ContactMpa ?? 0, elasticMmPerMpa = bar.ComplianceMmPerMpa + config.RigAsDeployed.ComplianceMmPerMpa(bar.AreaMm2);

        bool isSpring = IsSpring(config);
        bool isElastic = isSpring && config.Material is { Flow: null, SlopePerS: 0 };
        var blind = BlindTimes.Of(config, law.TimeToALimitS - ControlPlans.ReactionS(config));
        double seatedMpa = SeatedShare * target;
        double leastMmPerMpa = machine?.FrameMmPerMpa + bar.ComplianceMmPerMpa ?? elasticMmPerMpa;
        return new MonitorSettings
        {
            StaleS = blind.StaleS,
            BlindS = BlindTimes.SlowedForS(config),
            StressRangeMpa = safety.StressRangeMpa ?? 4 * limits.StressMpa,
            PositionRangeMm = safety.PositionRangeMm,
            MaxMissedCycles = blind.MaxMissedCycles,
            MissedForgivenPerCycle = safety.MaxMissedPercent / (100 - safety.MaxMissedPercent),
            FrozenS = safety.FrozenMs / 1e3 ?? Math.Max(0.2, 5 * periodS) + (2 * transitS),
            FrozenStressMpa = NoticeableShare * target,
            FrozenTravelMm = NoticeableShare * target * elasticMmPerMpa,
            DisagreementMpa = safety.DisagreementPercent / 100 * target,
            DisagreementS = safety.DisagreementMs / 1e3 ?? Math.Max(0.1, 3 * periodS) + (4 * transitS),
            FollowingErrorMm = safety.FollowingErrorMm + (DriveMmPerMpa(config) * limits.StressMpa),
            JumpMm = safety.FollowingErrorMm / 2,
            DriveMmPerMpa = Math.Max(DriveMmPerMpa(config), UsualDriveOverElastic * elasticMmPerMpa),
            CreepMmS = CreepMmS(config, limits),
            UnseenCreepMmS = config.Hal is { } hal && !WiringRules.MeasuresPosition(hal.Wiring, config.Driven)
                ? Math.Max(UsualDeadBandMmS, CreepMmS(config, limits))
                : 0,
            FollowingWindowS = safety.FollowingWindowMs / 1e3 ?? Math.Max(0.3, 10 * ControlPlans.ReactionS(config)),
            LoadLeftShare = 1 - (safety.LoadLossPercent / 100),
            LoadMemoryS = Math.Max(0.1, 10 * periodS) + (5e-3 * config.RigAsDeployed.SensorLagMs),
            LeastLoadMpa = Math.Min(2 * NoticeableShare * target, law.Recipe?.ContactMpa ?? target),
            OscillationMpa = safety.OscillationPercent / 100 * target,
            OscillationWindowS = safety.OscillationWindowMs / 1e3 ?? Math.Max(0.1, 20 * periodS) + (4 * transitS),
            EnableDelayS = safety.EnableDelayMs / 1e3,
            MaxZeroMpa = safety.MaxZeroMpa ?? Math.Min(ZeroOfLimit * limits.StressMpa, ZeroOfTarget * target),
            ClearMm = Math.Max(LeastClearMm, ContactsToBeClear * contactMpa * elasticMmPerMpa),
            GapToleranceMm = safety.GapToleranceMm ?? GapOfLength * bar.LengthMm,
            SampleCycles = SampleCycles(config),

            // Older samples than this cannot be part of the certified delay, even if that was measured with them.
            ToleratedSampleCycles = 2 * Math.Max(1, config.RigAsDeployed.DelayCycles),
            GainTolerance = (machine?.GainTolerance ?? 0) + GainDoubt,
            LeastMmPerMpa = isSpring ? leastMmPerMpa : 0,
            MostMmPerMpa = isElastic ? elasticMmPerMpa : null,
            UnseatedMm = UnseatedMm(config.RigAsDeployed.Seating, seatedMpa * bar.AreaMm2 / 1e3),
            StiffnessTolerance = (machine?.StiffnessTolerance ?? config.Tolerance.FrameStiffness) + StiffnessDoubt,
            StiffnessFromMpa = config.Material.Flow is null ? seatedMpa : contactMpa,
            SteepestMpaPerMm = SteepestOverElastic / elasticMmPerMpa,
        };
    }

    /// <summary>The most cycles from one sample to the next that the certificate covers. Each two of them are one cycle of delay.</summary>
    public static double SampleCycles(RigConfig config)
    {
        double periodS = config.Control.PeriodS;
        double standsS = config.Safety.SamplePeriodMs / 1e3 ?? DeclaredAgeS(config);
        return Math.Max(1, Math.Ceiling((standsS / periodS) - 1e-9)) + (2 * config.Tolerance.DelayCycles);
    }

    // The curve spreads a screw's backlash over a stretch of force, so the whole of the stretch that holds this force counts.
    private static double UnseatedMm(Seating? seating, double forceKn) =>
        seating is null ? 0 : seating.DeflectionMm[^1] - seating.DeflectionMm[Array.FindLastIndex(seating.ForceKn, kn => kn <= forceKn)];

    // A rig is not opened unless the certified delay covers this age.
    private static double DeclaredAgeS(RigConfig config)
    {
        if (config.Hal is not { } hal)
            return 0;
        using var rig = new DeviceRig(hal.Wiring, config.Specimen.AreaMm2, config.Control.PeriodS);
        return rig.Loads.Select(each => each.Load.AgeS).Append(0).Max();
    }

    /// <summary>The oil's compliance. The drive makes that travel, and a sensor at the ram does not see it.</summary>
    internal static double DriveMmPerMpa(RigConfig config) =>
        config.RigAsDeployed.Drive?.Ram is { PositionAtMotor: false } ram ? config.Specimen.AreaMm2 / (1e3 * ram.DriveStiffnessKnMm) : 0;

    private static double CreepMmS(RigConfig config, Limits limits)
    {
        if (config.RigAsDeployed.Drive is not { PositionLoopPerS: 0 } drive)
            return 0;
        double Trimmed(int end) => drive.VelocityGain.At(end) * (Math.Abs(drive.NullMmS.At(end)) + drive.DeadBandMmS.At(end));
        return (TrimLeft * Math.Max(Trimmed(0), Trimmed(1))) + ((drive.Ram?.LeakageMmSPerKn ?? 0) * LargestKn(config, limits));
    }

    private static double LargestKn(RigConfig config, Limits limits) => limits.StressMpa * config.Specimen.AreaMm2 / 1e3;
}
