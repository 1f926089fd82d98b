using Stressloop.Controller;
using Stressloop.Hal.Devices;
using Stressloop.Plant;

namespace Stressloop.Setup.Plans;

/// <summary>Turns a config into the figures against which the loop checks the certificate's assumptions.</summary>
public static class GuardPlans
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

    /// <param name="config">The rig and the specimen.</param>
    /// <param name="plan">The rest of the controller's plan.</param>
    /// <param name="elasticMmPerMpa">The compliance of machine and specimen together, once the joints have seated.</param>
    public static GuardSettings For(RigConfig config, ControlPlan plan, double elasticMmPerMpa)
    {
        var (safety, bar, target) = (config.Safety, config.Specimen, config.Control.TargetStressMpa);
        double contactMpa = plan.Law.Recipe?.ContactMpa ?? 0;

        // Waves, or a material that feeds a deviation, raise the stress without travel.
        bool isSpring = bar.TransitS < plan.PeriodS && (config.Material.Flow is not null || config.Material.SlopePerS <= 0);
        bool isElastic = isSpring && config.Material is { Flow: null, SlopePerS: 0 };
        double seatedMpa = SeatedShare * target;
        double leastMmPerMpa = plan.Machine is { } machine ? machine.FrameMmPerMpa + bar.ComplianceMmPerMpa : elasticMmPerMpa;
        return new GuardSettings
        {
            EnableDelayS = safety.EnableDelayMs / 1e3,
            MaxZeroMpa = safety.MaxZeroMpa ?? Math.Min(ZeroOfLimit * plan.Limits.StressMpa, ZeroOfTarget * target),
            ClearMm = Math.Max(LeastClearMm, ContactsToBeClear * contactMpa * elasticMmPerMpa),
            GapToleranceMm = safety.GapToleranceMm ?? GapOfLength * bar.LengthMm,
            SampleCycles = SampleCycles(config),

            // Older samples than this cannot be part of the certified delay, even if that was measured with them.
            ToleratedSampleCycles = 2 * Math.Max(1, config.RigAsDeployed.DelayCycles),
            GainTolerance = (plan.Machine?.GainTolerance ?? 0) + GainDoubt,
            LeastMmPerMpa = isSpring ? leastMmPerMpa : 0,
            MostMmPerMpa = isElastic ? elasticMmPerMpa : null,
            UnseatedMm = UnseatedMm(config.RigAsDeployed.Seating, seatedMpa * bar.AreaMm2 / 1e3),
            StiffnessTolerance = (plan.Machine?.StiffnessTolerance ?? config.Tolerance.FrameStiffness) + StiffnessDoubt,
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
}
