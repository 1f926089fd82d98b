using Stressloop.Hal;

namespace Stressloop.Plant;

/// <summary>The two rams as velocity sources: delay, hold and actuator lag. No load slows them.</summary>
/// <param name="rig">Which ends move, the delay and the lag.</param>
/// <param name="stepS">The time that one <see cref="Step"/> covers: the period, or a whole fraction of it.</param>
public sealed class Rams(RigModel rig, double stepS)
{
    private readonly DelayLine delay = new(rig.DelayCycles);
    private readonly Lag lag = new(rig.ActuatorLagMs, stepS);

    /// <summary>The command that acts during this cycle.</summary>
    public Ends ActingMmS { get; private set; }

    public Ends VelocityMmS { get; private set; }

    public Ends PositionMm { get; private set; }

    /// <summary>Takes the command computed from the present sample. Call it once a cycle, before that cycle's steps.</summary>
    public void Command(Ends commandMmS) => ActingMmS = delay.Push(commandMmS.Only(rig.Driven));

    /// <summary>Moves the rams through one step and returns their mean velocity over it.</summary>
    public Ends Step()
    {
        var mean = lag.Mean(VelocityMmS, ActingMmS);
        VelocityMmS = lag.Next(VelocityMmS, ActingMmS);
        PositionMm += stepS * mean;
        return mean;
    }
}
