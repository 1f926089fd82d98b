using System.Numerics;

namespace Stressloop.Plant;

/// <summary>
/// One end of a rig as the specimen's face meets it: a source and an admittance, face velocity = G u − Y p. The actuator's lag comes before
/// u, and the sensor's after p.
/// </summary>
/// <param name="rig">The rig.</param>
/// <param name="end">0 for left, 1 for right.</param>
/// <param name="areaMm2">The area over which force counts as stress.</param>
public readonly struct RigEnd(RigModel rig, int end, double areaMm2)
{
    private readonly Drive? drive = rig.DriveAt(end);
    private readonly double compliance = 1 / (rig.Frame?.StiffnessOn(areaMm2) ?? double.PositiveInfinity);
    private readonly double damping = rig.Frame?.DampingOn(areaMm2) ?? 0;

    /// <summary>The frame's admittance is s / (K + D s), and the drive's adds to it.</summary>
    public EndResponse At(Complex s)
    {
        Complex give = s * compliance, frame = 1 + (s * (damping * compliance));
        if (drive is null)
            return new EndResponse(frame, give, frame, frame, 0);
        var ram = drive.At(s);
        Complex perCommand = frame * drive.VelocityGain.At(end), perMpa = frame * areaMm2;
        return new EndResponse(
            perCommand * ram.PerCommand,
            (give * ram.Denominator) + (perMpa * ram.PerNewton),
            frame * ram.Denominator,
            perCommand * ram.SensedPerCommand,
            perMpa * ram.SensedPerNewton);
    }

    /// <summary>
    /// The stress that answers a step of velocity at once: the specimen's impedance in series with the frame's dashpot. A drive with any
    /// dynamics makes no step.
    /// </summary>
    public double InstantStress(double impedance)
    {
        double lagS = damping * compliance;
        double stress = compliance == 0 ? impedance : impedance * lagS / (lagS + (impedance * compliance));
        return drive is null ? stress : drive is { FrequencyHz: 0, Ram: null, PositionLoopPerS: 0 } ? stress * drive.VelocityGain.At(end) : 0;
    }
}

/// <summary>
/// Polynomials in s over one denominator: the face moves at (Source · u − Admittance · p) / Denominator, and the position sensor at
/// (SensedSource · u − SensedAdmittance · p) / Denominator.
/// </summary>
public readonly record struct EndResponse(
    Complex Source, Complex Admittance, Complex Denominator, Complex SensedSource, Complex SensedAdmittance);
