using MathNet.Numerics;

namespace Stressloop.Plant;

/// <summary>
/// One end of a rig as the specimen's face meets it, in polynomials of s. The face moves at (Source · u − Admittance · p) / Denominator, and
/// the position sensor at (SensedSource · u − SensedAdmittance · p) / Denominator. The actuator's lag comes before u, and the sensor's after p.
/// </summary>
public sealed class RigEnd
{
    private readonly Drive? drive;
    private readonly double compliance, lagS, velocityGain;

    /// <summary>The frame's admittance is s / (K + D s), and the drive's adds to it.</summary>
    /// <param name="rig">The rig.</param>
    /// <param name="end">0 for left, 1 for right.</param>
    /// <param name="areaMm2">The area over which force counts as stress.</param>
    public RigEnd(RigModel rig, int end, double areaMm2)
    {
        drive = rig.DriveAt(end);
        compliance = 1 / (rig.Frame?.StiffnessOn(areaMm2) ?? double.PositiveInfinity);
        lagS = (rig.Frame?.DampingOn(areaMm2) ?? 0) * compliance;
        velocityGain = drive?.VelocityGain.At(end) ?? 1;
        Polynomial deflection = new(0, compliance), frame = new(1, lagS);
        if (drive is null)
        {
            (Source, Admittance, Denominator, SensedSource, SensedAdmittance) = (frame, deflection, frame, frame, new Polynomial([0.0]));
            return;
        }

        var ram = drive.Response();
        Polynomial perCommand = velocityGain * frame, perMpa = areaMm2 * frame;
        Source = perCommand * ram.PerCommand;
        Admittance = (deflection * ram.Denominator) + (perMpa * ram.PerNewton);
        Denominator = frame * ram.Denominator;
        SensedSource = perCommand * ram.SensedPerCommand;
        SensedAdmittance = perMpa * ram.SensedPerNewton;
    }

    public Polynomial Source { get; }

    public Polynomial Admittance { get; }

    public Polynomial Denominator { get; }

    public Polynomial SensedSource { get; }

    public Polynomial SensedAdmittance { get; }

    /// <summary>
    /// The stress that answers a step of velocity at once: the specimen's impedance in series with the frame's dashpot. A drive with any
    /// dynamics makes no step.
    /// </summary>
    public double InstantStress(double impedance)
    {
        double stress = compliance == 0 ? impedance : impedance * lagS / (lagS + (impedance * compliance));
        return drive is null or { FrequencyHz: 0, Ram: null, PositionLoopPerS: 0 } ? stress * velocityGain : 0;
    }
}
