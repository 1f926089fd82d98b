using Stressloop.Hal;

namespace Stressloop.Plant;

/// <summary>What stands between the law and the specimen's faces.</summary>
/// <param name="Driven">An end that is not driven has the same frame and a ram at rest.</param>
/// <param name="DelayCycles">The command computed from sample n acts from (n + delay) T, and is held for one period T.</param>
/// <param name="ActuatorLagMs">First-order lag from command to ram velocity; 0 for none.</param>
/// <param name="SensorLagMs">First-order lag from face stress to reading; 0 for none.</param>
/// <param name="Frame">Between ram and face; null when rigid.</param>
public sealed record RigModel(DrivenEnds Driven, int DelayCycles, double ActuatorLagMs, double SensorLagMs, Frame? Frame);

/// <summary>A spring parallel to a dashpot: force = stiffness · squeeze + damping · rate of squeeze.</summary>
public sealed record Frame(double StiffnessKnMm, double DampingKnSM)
{
    /// <summary>The stiffness in MPa per mm on a specimen of this area.</summary>
    public double StiffnessOn(double areaMm2) => StiffnessKnMm * 1e3 / areaMm2;

    /// <summary>The damping in MPa per mm/s on a specimen of this area.</summary>
    public double DampingOn(double areaMm2) => DampingKnSM / areaMm2;
}

/// <summary>How far the real rig may be from its <see cref="RigModel"/>, either way: whole cycles for the delay, fractions for the rest.</summary>
public sealed record RigTolerance(int DelayCycles = 0, double ActuatorLag = 0, double SensorLag = 0, double FrameStiffness = 0, double FrameDamping = 0);
