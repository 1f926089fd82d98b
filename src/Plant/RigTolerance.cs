namespace Stressloop.Plant;

/// <summary>How far the real rig may be from its <see cref="RigModel"/>, either way: whole cycles for the delay, fractions for the rest.</summary>
public sealed record RigTolerance(int DelayCycles = 0, double ActuatorLag = 0, double SensorLag = 0, double FrameStiffness = 0, double FrameDamping = 0)
{
    /// <summary>Of the drive's gain. Inside a position loop that is the gain of the loop and of its feed-forward.</summary>
    public double VelocityGain { get; init; }

    public double DriveFrequency { get; init; }

    public double DriveDamping { get; init; }

    public double DriveStiffness { get; init; }

    public double Leakage { get; init; }

    public double RamMass { get; init; }

    public double RamDamping { get; init; }

    /// <summary>What a measurement left unexplained. Null for a rig that was typed in.</summary>
    public ResponseBound? Unexplained { get; init; }

    /// <summary>The fractions in the order of <see cref="RigPart"/>: zero where the rig has no such part, and only four without a drive.</summary>
    public double[] SpreadOn(RigModel rig)
    {
        double[] frame =
        [
            rig.ActuatorLagMs > 0 ? ActuatorLag : 0,
            rig.SensorLagMs > 0 ? SensorLag : 0,
            rig.Frame is null ? 0 : FrameStiffness,
            rig.Frame?.DampingKnSM > 0 ? FrameDamping : 0,
        ];
        if (rig.Drive is not { } drive)
            return frame;
        return
        [
            .. frame,
            VelocityGain,
            drive.FrequencyHz > 0 ? DriveFrequency : 0,
            drive.FrequencyHz > 0 ? DriveDamping : 0,
            drive.Ram is null ? 0 : DriveStiffness,
            drive.Ram?.LeakageMmSPerKn > 0 ? Leakage : 0,
            drive.Ram is null ? 0 : RamMass,
            drive.Ram?.DampingKnSM > 0 ? RamDamping : 0,
        ];
    }

    /// <summary>The rig at one place within these tolerances.</summary>
    /// <param name="rig">The nominal rig.</param>
    /// <param name="place">For each part, from −1 to 1 across its tolerance.</param>
    /// <param name="extraCycles">The delay's departure from nominal.</param>
    public RigModel Vary(RigModel rig, Func<RigPart, double> place, int extraCycles)
    {
        double Factor(RigPart part, double tolerance) => 1 + (place(part) * tolerance);

        Drive VaryDrive(Drive drive) => drive.Amplified(Factor(RigPart.VelocityGain, VelocityGain)) with
        {
            FrequencyHz = drive.FrequencyHz * Factor(RigPart.DriveFrequency, DriveFrequency),
            DampingRatio = drive.DampingRatio * Factor(RigPart.DriveDamping, DriveDamping),
            Ram = drive.Ram is not { } ram ? null : ram with
            {
                DriveStiffnessKnMm = ram.DriveStiffnessKnMm * Factor(RigPart.DriveStiffness, DriveStiffness),
                LeakageMmSPerKn = ram.LeakageMmSPerKn * Factor(RigPart.Leakage, Leakage),
                MassKg = ram.MassKg * Factor(RigPart.RamMass, RamMass),
                DampingKnSM = ram.DampingKnSM * Factor(RigPart.RamDamping, RamDamping),
            },
        };

        return rig with
        {
            DelayCycles = Math.Max(0, rig.DelayCycles + extraCycles),
            ActuatorLagMs = rig.ActuatorLagMs * Factor(RigPart.ActuatorLag, ActuatorLag),
            SensorLagMs = rig.SensorLagMs * Factor(RigPart.SensorLag, SensorLag),
            Frame = rig.Frame is not { } frame ? null : new Frame(
                frame.StiffnessKnMm * Factor(RigPart.FrameStiffness, FrameStiffness),
                frame.DampingKnSM * Factor(RigPart.FrameDamping, FrameDamping)),
            Drive = rig.Drive is null ? null : VaryDrive(rig.Drive),
        };
    }

    /// <summary>The rig with its longest delay and lags, and with stiffness and gain at their highest (+1) or lowest (−1).</summary>
    public RigModel Slowest(RigModel rig, int stiffSide) => Vary(
        rig,
        part => part switch
        {
            RigPart.ActuatorLag or RigPart.SensorLag or RigPart.DriveDamping or RigPart.RamMass => 1,
            RigPart.DriveFrequency or RigPart.RamDamping or RigPart.Leakage => -1,
            RigPart.FrameStiffness or RigPart.DriveStiffness or RigPart.VelocityGain => stiffSide,
            _ => 0,
        },
        DelayCycles);
}

/// <summary>The parts of a rig that have a relative tolerance.</summary>
public enum RigPart
{
    ActuatorLag,
    SensorLag,
    FrameStiffness,
    FrameDamping,
    VelocityGain,
    DriveFrequency,
    DriveDamping,
    DriveStiffness,
    Leakage,
    RamMass,
    RamDamping,
}

/// <summary>
/// How far the real response from command to stress may be from the model's, in any phase. It is a share of <see cref="SpringResponse"/>,
/// which unlike the model's own response neither fades into the noise nor has a resonance that a specimen moves.
/// </summary>
/// <param name="UpToHz">Where each band ends; rising.</param>
/// <param name="Share">The bound in each band.</param>
public sealed record ResponseBound(double[] UpToHz, double[] Share)
{
    /// <summary>The stress per mm/s of all rams together, if drive, frame and specimen were springs and nothing lagged.</summary>
    /// <param name="rig">The drive's and the frame's stiffness.</param>
    /// <param name="areaMm2">The area over which force counts as stress.</param>
    /// <param name="specimenMmPerMpa">The specimen's elastic compliance.</param>
    /// <param name="conductance">How much faster it flows for one more MPa, in mm/s.</param>
    /// <param name="radS">The angular frequency.</param>
    public static double SpringResponse(RigModel rig, double areaMm2, double specimenMmPerMpa, double conductance, double radS) =>
        1 / double.Hypot(conductance, radS * (specimenMmPerMpa + rig.ComplianceMmPerMpa(areaMm2, withDrive: true)));

    /// <summary>
    /// The bound at a frequency. The last band goes on. In the first it falls to nothing toward rest, where an error has no
    /// phase and is the business of the tolerances on gain and stiffness.
    /// </summary>
    public double At(double hz)
    {
        int band = Array.BinarySearch(UpToHz, hz);
        band = band < 0 ? ~band : band;
        return band == UpToHz.Length ? Share[^1] : band == 0 ? Share[0] * hz / UpToHz[0] : Share[band];
    }
}
