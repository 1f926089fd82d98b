using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Setup;

namespace Stressloop.Commissioning;

/// <summary>How <c>identify</c> may move the rams.</summary>
/// <param name="DurationS">How long to excite.</param>
/// <param name="SwingShare">The swing of the stress, as a share of the preload.</param>
/// <param name="PreloadMpa">A stress to creep up to first; null if the specimen is loaded already.</param>
public sealed record ExcitationSettings(double DurationS, double SwingShare = 0.1, double? PreloadMpa = null);

/// <summary>
/// Takes the rams quickly back from the preload and forward again, with rests of several lengths. It only ever unloads, so the specimen
/// stays elastic. The first step is one that even a rigid frame would allow, and the steps then grow until the stress swings as much as it
/// may.
/// </summary>
public sealed class Excitation : IManoeuvre
{
    /// <summary>The share of the target below which a specimen does not count as preloaded.</summary>
    public const double LeastPreloadShare = 0.05;

    private const int MoveCycles = 8, SettleCycles = 40, MostCycles = 40_000;
    private const double LongestApproachS = 180, MostDriftShare = 0.3;

    private static readonly int[] HalfBlocks = [16, 24, 16, 40];

    private readonly RigConfig config;
    private readonly ControlPlan plan;
    private readonly ExcitationSettings settings;
    private readonly double approachMmS;
    private bool approaching;
    private double approachS;
    private int settled;
    private double depthMm, travelMm;
    private int block, cycleInBlock;
    private double lowestMpa = double.MaxValue, highestMpa = double.MinValue;

    public Excitation(RigConfig config, ControlPlan plan, ExcitationSettings settings)
    {
        (this.config, this.plan, this.settings, approaching) = (config, plan, settings, settings.PreloadMpa is not null);
        Record = new ExcitationRecord((int)Math.Clamp(settings.DurationS / plan.PeriodS, 400, MostCycles));
        approachMmS = Gently.VelocityMmS(config, (settings.PreloadMpa ?? 0) / 2, Math.Max(0.02, plan.ReactionS)) / Rams;
        RigidMmPerMpa = Gently.TravelMm(config, 1) / Rams;
    }

    public ExcitationRecord Record { get; }

    public double PreloadMpa { get; private set; }

    /// <summary>The largest step that was taken.</summary>
    public double LargestStepMm { get; private set; }

    /// <summary>Why it did not begin, or ended before its time.</summary>
    public string? Obstacle { get; private set; }

    private int Rams => config.Driven == DrivenEnds.Both ? 2 : 1;

    private double RigidMmPerMpa { get; }

    private double SwingMpa => settings.SwingShare * PreloadMpa;

    public Ends? Next(in JogStep step)
    {
        double stress = (step.Reading.StressMpa.Left + step.Reading.StressMpa.Right) / 2;
        if (approaching)
            return Approach(stress, step.Periods);
        if (settled < SettleCycles)
            return Settle(stress);
        if (!Record.Add(step, block))
            return null;
        if (Math.Abs(stress - PreloadMpa) > (MostDriftShare * PreloadMpa) + SwingMpa)
            return End("the stress left the preload by more than 30 %");

        travelMm += step.Periods * plan.PeriodS * step.AppliedMmS.At(config.Driven == DrivenEnds.Right ? 1 : 0);
        (lowestMpa, highestMpa) = (Math.Min(lowestMpa, stress), Math.Max(highestMpa, stress));
        int half = HalfBlocks[block % HalfBlocks.Length];
        double velocity = VelocityTo(cycleInBlock < half ? -depthMm : 0);
        if (++cycleInBlock == 2 * half)
            NextBlock();
        return Ends.Both(velocity);
    }

    private Ends? End(string obstacle)
    {
        Obstacle = obstacle;
        return null;
    }

    private Ends? Approach(double stress, int periods)
    {
        approachS += periods * plan.PeriodS;
        approaching = stress < settings.PreloadMpa;
        return stress < -settings.PreloadMpa / 2 ? End("the stress went negative on the way to the preload, so a signal is reversed")
            : approachS > LongestApproachS
                ? End("the preload was not reached within three minutes; bring the ram close to the specimen first")
            : Ends.Both(approaching ? approachMmS : 0);
    }

    private Ends? Settle(double stress)
    {
        if (++settled > SettleCycles / 2)
            PreloadMpa += stress / (SettleCycles / 2);
        if (settled < SettleCycles)
            return Ends.Zero;
        // A slow wave meets the ram as a dashpot, so there it is the velocity that makes the stress.
        double waveMm = SwingMpa / 2 / Math.Max(config.Specimen.ImpedanceAt(0), config.Specimen.ImpedanceAt(1)) * MoveCycles * plan.PeriodS;
        SetDepth(Math.Min(SwingMpa * RigidMmPerMpa, waveMm));
        return PreloadMpa >= LeastPreloadShare * config.Control.TargetStressMpa
            ? Ends.Zero
            : End("the specimen carries next to no load. Preload it within its elastic range, or give --preload");
    }

    private void NextBlock()
    {
        SetDepth(depthMm * Math.Clamp(SwingMpa / (highestMpa - lowestMpa), 0.5, 1.5));
        (block, cycleInBlock, lowestMpa, highestMpa) = (block + 1, 0, double.MaxValue, double.MinValue);
    }

    private void SetDepth(double wantedMm)
    {
        double moveS = MoveCycles * plan.PeriodS;
        depthMm = Math.Min(wantedMm, Math.Min(plan.JogVelocityMmS * moveS, plan.Limits.AccelerationMmS2 * moveS * moveS / 4));
        LargestStepMm = Math.Max(LargestStepMm, depthMm);
    }

    /// <summary>Steering by the commanded travel brings the rams back even after a stall, in which they kept their velocity.</summary>
    private double VelocityTo(double goalMm)
    {
        double distance = Math.Abs(goalMm - travelMm);
        double speed = Math.Min(
            Math.Min(depthMm / MoveCycles, distance) / plan.PeriodS, Math.Sqrt(plan.Limits.AccelerationMmS2 * distance));
        return distance == 0 ? 0 : Math.CopySign(speed, goalMm - travelMm);
    }
}
