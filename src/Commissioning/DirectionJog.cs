using MathNet.Numerics.Statistics;
using Stressloop.Commissioning.Manoeuvres;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Setup;

namespace Stressloop.Commissioning;

/// <summary>
/// What one ram's jog showed. A sign is +1 if the signal followed the command, −1 if it opposed it, and 0 if it did not clearly change.
/// </summary>
/// <param name="End">0 for left, 1 for right.</param>
/// <param name="CommandedMm">How far the ram was told to go.</param>
/// <param name="MovedMm">How far its sensor says that it went, without any creep.</param>
/// <param name="CreepMmS">How fast it moved while it was told to rest.</param>
/// <param name="StressChangeMpa">The change on the way out.</param>
/// <param name="PositionSign">Null when there is no position sensor.</param>
/// <param name="StressSign">The load cell's answer.</param>
/// <param name="ReadsNegative">Whether the stress stood clearly below zero before the jog.</param>
public sealed record JogResult(
    int End, double CommandedMm, double MovedMm, double CreepMmS, double StressChangeMpa, int? PositionSign, int StressSign,
    bool ReadsNegative)
{
    public string Side => End == 0 ? "left" : "right";

    public bool Passed => PositionSign is null or > 0 && StressSign > 0 && !ReadsNegative;

    /// <summary>The drive's true scale and zero, given those with which it was jogged.</summary>
    public Scaling Correct(Scaling inForce)
    {
        double scale = inForce.Scale * MovedMm / CommandedMm;
        return new Scaling(scale, inForce.Zero - (CreepMmS / scale));
    }

    public string Verdict => (PositionSign, StressSign) switch
    {
        ( < 0, < 0) => $"the drive is reversed: position and stress both fell. Negate the scale of velocity_{Side}_mm_s",
        ( < 0, > 0) => $"the position sensor is reversed: it fell while the stress rose. Negate the scale of position_{Side}_mm",
        ( < 0, _) => "the drive or the position sensor is reversed. If the ram first moved away from the specimen, it is the drive; "
            + "negate that signal's scale",
        ( > 0, < 0) => "the load cell is reversed: the stress fell while the ram advanced. Calibrate it, or negate its scale",
        (_, < 0) => ReadsNegative
            ? "the load cell is reversed: it reads negative, and fell further. Calibrate it, or negate its scale"
            : "the drive or the load cell is reversed: the stress fell while the ram was told to load",
        (_, > 0) when ReadsNegative =>
            "the stress reads negative under load, so the load cell is reversed along with the drive, or needs its tare",
        (0, > 0) => "drive and load cell agree, but the position did not clearly change. Check that sensor, "
            + "or repeat with the ram clear of the specimen",
        (_, > 0) => "all signals point the right way",
        ( > 0, _) => "the position follows the drive, but the stress did not clearly answer, so the load cell is unchecked. "
            + "Repeat with the specimen under a light load",
        _ => "nothing answered. Check that the drive is powered and enabled, or repeat with more --travel or under a light load. "
            + "A valve's null or dead band can swallow so slow a jog; `stressloop commission` checks the directions of such a press",
    };
}

/// <summary>
/// Rests, moves one ram a little the loading way, rests, brings it back and rests. It turns early once the stress has changed a little.
/// </summary>
public sealed class DirectionJog : IManoeuvre
{
    private const double StressShare = 0.05, LeastStressShare = 0.005, RestS = 0.3, StrokeS = 1, LongestS = 5, NoiseWidths = 5;

    private readonly int end;
    private readonly double periodS, travelMm, velocityMmS, swingMpa, leastMpa;
    private readonly Rest[] rests;
    private int phase;
    private double phaseS, timeS, commandedMm;
    private double outMpa, backMpa;

    /// <param name="config">The rig.</param>
    /// <param name="plan">Its limits.</param>
    /// <param name="end">0 for left, 1 for right.</param>
    /// <param name="travelMm">How far to go at the most.</param>
    /// <param name="isClear">Whether the operator has said that the ram cannot touch the specimen, so that it may go faster.</param>
    public DirectionJog(RigConfig config, ControlPlan plan, int end, double travelMm, bool isClear = false)
    {
        (this.end, this.travelMm, periodS) = (end, travelMm, plan.PeriodS);
        (swingMpa, leastMpa) = (StressShare * config.Control.TargetStressMpa, LeastStressShare * config.Control.TargetStressMpa);

        // Even in a rigid frame, the stress then changes by no more than the swing before the ram can be stopped.
        double gentleMmS = swingMpa * config.Specimen.ComplianceMmPerMpa / Math.Max(plan.ReactionS, config.Specimen.TransitS);
        velocityMmS = Math.Min(Math.Min(plan.JogVelocityMmS, travelMm / StrokeS), isClear ? double.MaxValue : gentleMmS);
        int cycles = (int)Math.Max(20, Math.Max(RestS, 10 * plan.ReactionS) / periodS);
        rests = [new(cycles), new(cycles), new(cycles)];
    }

    public Ends? Next(in JogStep step)
    {
        double elapsedS = step.Periods * periodS, stress = step.Reading.StressMpa.At(end);
        (timeS, phaseS, commandedMm) = (timeS + elapsedS, phaseS + elapsedS, commandedMm + (elapsedS * step.AppliedMmS.At(end)));
        bool isOver;
        if (phase == 1)
        {
            outMpa = stress - rests[0].LastStress;
            isOver = commandedMm >= travelMm || Math.Abs(outMpa) >= swingMpa || phaseS > LongestS;
        }
        else if (phase == 3)
        {
            backMpa = stress - rests[1].LastStress;
            isOver = commandedMm <= velocityMmS * periodS / 2 || phaseS > 2 * LongestS;
        }
        else
        {
            isOver = rests[phase / 2].Add(timeS, stress, step.Reading.PositionMm.At(end), commandedMm);
        }

        (phase, phaseS) = isOver ? (phase + 1, 0) : (phase, phaseS);
        double velocity = phase switch { 1 => velocityMmS, 3 => -velocityMmS, _ => 0 };
        return phase > 4 ? null : end == 0 ? new Ends(velocity, 0) : new Ends(0, velocity);
    }

    /// <summary>An answer counts only if the way back undoes it: a specimen that creeps changes the same way both times.</summary>
    public JogResult Judge(bool hasPositionSensor)
    {
        var (before, outside, after) = (rests[0].Settled(), rests[1].Settled(), rests[2].Settled());
        double commanded = outside.CommandedMm - before.CommandedMm;
        // position = gain · commanded + creep · time, through the three rests.
        var (t1, t2, c2) = (outside.TimeS - before.TimeS, after.TimeS - before.TimeS, after.CommandedMm - before.CommandedMm);
        var (x1, x2) = (outside.PositionMm - before.PositionMm, after.PositionMm - before.PositionMm);
        double determinant = (commanded * t2) - (c2 * t1);
        var (gain, creep) = determinant == 0
            ? (0, 0)
            : (((x1 * t2) - (x2 * t1)) / determinant, ((commanded * x2) - (c2 * x1)) / determinant);

        double stressNoise = NoiseWidths * before.StressNoise;
        bool stressAnswers = outMpa * backMpa < 0 && Math.Min(Math.Abs(outMpa), Math.Abs(backMpa)) > Math.Max(leastMpa, stressNoise);
        bool positionAnswers = Math.Abs(gain) > 0.02 && Math.Abs(gain * commanded) > NoiseWidths * before.PositionError;
        return new JogResult(
            end, commanded, gain * commanded, creep, outMpa,
            !hasPositionSensor ? null : positionAnswers ? Math.Sign(gain) : 0,
            stressAnswers ? Math.Sign(outMpa) : 0,
            before.StressMpa < -Math.Max(swingMpa, stressNoise));
    }

    private sealed class Rest(int cycles)
    {
        private readonly double[] times = new double[cycles], stresses = new double[cycles], positions = new double[cycles];
        private int count;
        private double commandedMm;

        public double LastStress => stresses[^1];

        /// <returns>Whether the rest is over.</returns>
        public bool Add(double timeS, double stress, double position, double commanded)
        {
            (times[count], stresses[count], positions[count], commandedMm) = (timeS, stress, position, commanded);
            return ++count == cycles;
        }

        /// <summary>Means over the second half, by when the ram has come to rest.</summary>
        public (double TimeS, double CommandedMm, double StressMpa, double StressNoise, double PositionMm, double PositionError) Settled()
        {
            var half = (cycles / 2)..;
            return (times[half].Mean(), commandedMm, stresses[half].Mean(), Noise(stresses[half]), positions[half].Mean(),
                Noise(positions[half]) / Math.Sqrt(cycles / 4.0));
        }

        /// <summary>From successive differences, which a slow drift does not enter.</summary>
        private static double Noise(double[] values) => values.Zip(values[1..], (a, b) => b - a).StandardDeviation() / Math.Sqrt(2);
    }
}
