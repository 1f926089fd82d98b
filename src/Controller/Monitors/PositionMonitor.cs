using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Holds one ram's position against its commands, from sample to sample and in every state. A ram goes the way that it has lately been told, at up
/// to twice the speed, or not at all; and it springs on its drive when the load changes.
/// </summary>
internal struct PositionMonitor
{
    internal const double MostGain = 2;

    /// <summary>How long a ram goes on out of sight after its last command, until its own watchdog stops it.</summary>
    internal const double LongestUnseenS = 0.25;

    internal const double Jitters = 8;

    private const double ReactionsRemembered = 4;
    private const double JitterOverSamples = 64;

    private Residual residual;
    private double forwardMmS, backwardMmS, sentMm, unseenS, jitterMm, lastSampleMm;

    /// <summary>At the last sample.</summary>
    public readonly double BelievedMm => residual.Value.GetValueOrDefault();

    /// <summary>That, and the travel commanded since, so that the gate brakes even when blind.</summary>
    public readonly double NowMm => BelievedMm + sentMm;

    public readonly bool IsSetAside => residual.Samples > 0;

    /// <summary>Up to the last sample.</summary>
    public Reach Reach { get; private set; }

    /// <summary>Lets a cycle pass, under the command of the cycle before.</summary>
    public void Advance(double commandMmS, double elapsedS)
    {
        (forwardMmS, backwardMmS) = (double.MaxNative(forwardMmS, commandMmS), double.MinNative(backwardMmS, commandMmS));
        (sentMm, unseenS) = (sentMm + (commandMmS * elapsedS), unseenS + elapsedS);
    }

    /// <param name="sampleMm">A new position.</param>
    /// <param name="springMm">How far a recent change of load can have moved the ram.</param>
    /// <param name="mayMove">Whether the drives are enabled. A sensor's noise is learnt from wild samples only while they are not.</param>
    /// <param name="plan">The rig.</param>
    public PositionFinding Take(double sampleMm, double springMm, bool mayMove, ControlPlan plan)
    {
        double spanS = MostGain * double.MinNative(unseenS, LongestUnseenS), slackMm = plan.Monitors.JumpMm + (Jitters * jitterMm) + springMm;
        Reach = new Reach(double.MinNative(spanS * backwardMmS, sentMm), sentMm, double.MaxNative(spanS * forwardMmS, sentMm), slackMm);
        bool isKnown = residual.Value.HasValue;
        if ((residual.Take(sampleMm, Reach, unseenS) || !mayMove) && isKnown)
            jitterMm += (double.MinNative(Math.Abs(sampleMm - lastSampleMm - sentMm), slackMm) - jitterMm) / JitterOverSamples;
        double kept = 1 / (1 + (unseenS / (ReactionsRemembered * plan.ReactionS)));
        (forwardMmS, backwardMmS, sentMm, unseenS, lastSampleMm) = (kept * forwardMmS, kept * backwardMmS, 0, 0, sampleMm);
        if (!residual.Lasts())
            return PositionFinding.None;
        var finding = residual.IsShifted ? PositionFinding.Differs | PositionFinding.HasJumped : PositionFinding.Differs;
        residual.Believe(sampleMm);
        return finding;
    }

    public void Believe(double positionMm)
    {
        residual.Believe(positionMm);
        lastSampleMm = positionMm;
    }
}

[Flags]
internal enum PositionFinding
{
    None = 0,

    /// <summary>The position has kept away from where the ram can be.</summary>
    Differs = 1,

    /// <summary>It did so by a jump, so its count no longer starts where it did.</summary>
    HasJumped = 2,
}
