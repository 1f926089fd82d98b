using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>
/// Stands between the link and all that remembers a reading. It predicts position and stress from the commands, and puts the prediction in place of a
/// sample that cannot be true. A position that stays away trips. A stress that does is real, since a blow or a crack takes no travel.
/// </summary>
internal struct ReadingMonitors
{
    /// <summary>The share of the stress limit by which a stress may jump without travel, and be believed at once.</summary>
    internal const double JumpOfLimit = 0.05;

    internal const double Noises = 10;

    // A ram that is freed of its load overshoots by as much again, and rings for about this long.
    internal const double SpringOvershoot = 2;
    internal const double RingingS = 0.05;

    private PositionMonitor left, right;
    private Residual leftStress, rightStress;
    private double lastLoadMpa, loadSwingMpa;

    /// <summary>The newest reading as it is believed, not yet tared.</summary>
    public RigReading Reading { get; private set; }

    /// <summary>Where the rams are by now, for the gate.</summary>
    public readonly Ends PositionMm => new(left.NowMm, right.NowMm);

    /// <summary>How far the rams can have gone together, up to the last sample.</summary>
    public readonly Reach Travel => left.Reach + right.Reach;

    public readonly SetAside SetAside =>
        (left.IsSetAside || right.IsSetAside ? SetAside.Position : SetAside.None)
        | (leftStress.Samples + rightStress.Samples > 0 ? SetAside.Stress : SetAside.None);

    /// <param name="link">After this cycle's read.</param>
    /// <param name="commandMmS">The velocity that the last command stands for.</param>
    /// <param name="elapsedS">The time since the cycle before.</param>
    /// <param name="mayMove">Whether the drives are enabled.</param>
    /// <param name="plan">The rig.</param>
    public PositionFinding CheckPositions(in LinkMonitor link, Ends commandMmS, double elapsedS, bool mayMove, ControlPlan plan)
    {
        var (sample, finding) = (link.Reading, PositionFinding.None);
        left.Advance(commandMmS.Left, elapsedS);
        right.Advance(commandMmS.Right, elapsedS);
        if (link.HasNewPosition)
        {
            double loadMpa = plan.Law.Driven.Mean(sample.StressMpa);
            loadSwingMpa = double.MaxNative(Math.Abs(loadMpa - lastLoadMpa), loadSwingMpa * RingingS / (RingingS + elapsedS));
            double springMm = SpringOvershoot * plan.Monitors.DriveMmPerMpa * loadSwingMpa;
            finding = left.Take(sample.PositionMm.Left, springMm, mayMove, plan) | right.Take(sample.PositionMm.Right, springMm, mayMove, plan);
            lastLoadMpa = loadMpa;
        }

        Reading = sample with { PositionMm = new Ends(left.BelievedMm, right.BelievedMm) };
        return finding;
    }

    /// <summary>Call it after <see cref="CheckPositions"/>.</summary>
    /// <param name="isFresh">Whether the sample is new.</param>
    /// <param name="bears">Whether the law has the rams on the specimen. In free travel a sudden force must stop them at once.</param>
    /// <param name="noiseMpa">The standard deviation of a reading.</param>
    /// <param name="plan">The rig.</param>
    public void CheckStresses(bool isFresh, bool bears, double noiseMpa, ControlPlan plan)
    {
        // Waves, or a material that feeds a deviation, change the stress without travel.
        if (!bears || plan.Monitors.LeastMmPerMpa == 0)
            (leftStress, rightStress) = (default, default);

        if (isFresh)
        {
            // A flowing metal loses its stress as fast when the rams stop as an elastic one gains it while they go.
            double mostMpa = (Travel.Most - Travel.Least) / plan.Monitors.LeastMmPerMpa;
            var reach = new Reach(-mostMpa, 0, mostMpa, double.MaxNative(JumpOfLimit * plan.Limits.StressMpa, Noises * noiseMpa));
            Take(ref leftStress, Reading.StressMpa.Left, reach);
            Take(ref rightStress, Reading.StressMpa.Right, reach);
        }

        Reading = Reading with { StressMpa = new Ends(leftStress.Value ?? Reading.StressMpa.Left, rightStress.Value ?? Reading.StressMpa.Right) };
    }

    /// <summary>For when the positions count from a new reference.</summary>
    public void Believe(Ends positionMm)
    {
        left.Believe(positionMm.Left);
        right.Believe(positionMm.Right);
    }

    private static void Take(ref Residual stress, double sampleMpa, in Reach reach)
    {
        stress.Take(sampleMpa, reach, seconds: 0);
        if (stress.Samples > Residual.MostBurstSamples)
            stress.Believe(sampleMpa);
    }
}
