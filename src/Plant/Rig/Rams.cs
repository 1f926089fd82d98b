using Stressloop.Hal;

namespace Stressloop.Plant;

/// <summary>The two rams in time: delay, hold, actuator lag and drive. Without a <see cref="Drive"/>, no load slows them.</summary>
/// <param name="rig">Which ends move, and how.</param>
/// <param name="stepS">The time that one step covers: the period, or a whole fraction of it.</param>
public sealed class Rams(RigModel rig, double stepS)
{
    private readonly DelayLine delay = new(rig.DelayCycles);
    private readonly Lag lag = new(rig.ActuatorLagMs, stepS);
    private readonly DriveMotion?[] drives = MotionsOf(rig, Nonlinearities.None, stepS);
    private readonly double[][] states = [new double[DriveMotion.StateLength], new double[DriveMotion.StateLength]];
    private Ends laggedMmS, sensedMmS;
    private bool enabled = true;

    /// <summary>Rams with nonlinearities, which have carried this force for long.</summary>
    public Rams(RigModel rig, double stepS, Nonlinearities nonlinearities, double preloadN)
        : this(rig, stepS)
    {
        drives = MotionsOf(rig, nonlinearities, stepS);
        for (int end = 0; end < 2; end++)
            drives[end]?.Preload(states[end], preloadN);
    }

    /// <summary>The command that acts during this cycle.</summary>
    public Ends ActingMmS { get; private set; }

    public Ends VelocityMmS { get; private set; }

    public Ends PositionMm { get; private set; }

    /// <summary>What the position sensors see, which may be the motors and not the rams.</summary>
    public Ends SensedMm => AtSensorsMm - (rig.PositionLagMs / 1e3 * sensedMmS);

    private Ends AtSensorsMm => rig.Drive is null ? PositionMm : new Ends(DriveMotion.SensedMm(states[0]), DriveMotion.SensedMm(states[1]));

    /// <summary>Takes the command computed from the present sample. Call it once a cycle, before that cycle's steps.</summary>
    public void Command(Ends commandMmS) => (ActingMmS, enabled) = (delay.Push(commandMmS.Only(rig.Driven)), true);

    /// <summary>In place of a command: the drives are disabled during this cycle.</summary>
    public void Disable() => (ActingMmS, enabled) = (delay.Push(Ends.Zero), false);

    /// <summary>Moves the rams through one step in free air, and returns their mean velocity over it.</summary>
    public Ends Step() => Step(0);

    /// <summary>Moves the rams through one step against a force, and returns their mean velocity over it.</summary>
    public Ends Step(double forceN)
    {
        var (mean, beforeMm) = (lag.Mean(laggedMmS, ActingMmS), AtSensorsMm);
        VelocityMmS = laggedMmS = lag.Next(laggedMmS, ActingMmS);
        if (rig.Drive is not null)
            VelocityMmS = mean = new Ends(Drive(0, mean.Left, forceN), Drive(1, mean.Right, forceN));
        PositionMm += stepS * mean;
        sensedMmS = 1 / stepS * (AtSensorsMm - beforeMm);
        return mean;
    }

    private static DriveMotion?[] MotionsOf(RigModel rig, Nonlinearities nonlinearities, double stepS) =>
        [.. Enumerable.Range(0, 2).Select(end => rig.DriveAt(end) is { } drive ? new DriveMotion(drive, end, nonlinearities, stepS) : (DriveMotion?)null)];

    private double Drive(int end, double commandMmS, double forceN) => drives[end]?.Step(states[end], commandMmS, forceN, enabled) ?? 0;
}
