using System.Text.Json.Serialization;
using Stressloop.Hal;

namespace Stressloop.Plant;

/// <summary>
/// What stands between the law and the specimen's faces. The certificate, the simulated presses and the measurement all take it from here:
/// <see cref="RigEnd"/> is its response at a frequency, and <see cref="Rams"/> its motion in time.
/// </summary>
/// <param name="Driven">An end that is not driven has the same frame and a ram at rest.</param>
/// <param name="DelayCycles">The command computed from sample n acts from (n + delay) T, and is held for one period T.</param>
/// <param name="ActuatorLagMs">First-order lag from command to ram velocity; 0 for none.</param>
/// <param name="SensorLagMs">First-order lag from face stress to reading; 0 for none.</param>
/// <param name="Frame">Between ram and face, at its stiffest; null when rigid.</param>
public sealed record RigModel(DrivenEnds Driven, int DelayCycles, double ActuatorLagMs, double SensorLagMs, Frame? Frame)
{
    /// <summary>What follows the actuator lag at each driven end. Null for a ram that no load slows, and that does as it is told.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Drive? Drive { get; init; }

    /// <summary>Null for a frame that is equally stiff under every load.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Seating? Seating { get; init; }

    /// <summary>How long the position's reading trails the rams. It is negative where the real delay falls short of the whole cycles.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double PositionLagMs { get; init; }

    /// <summary>The drive of end 0 (left) or 1 (right); null where there is none.</summary>
    public Drive? DriveAt(int end) => Driven.HasRam(end) ? Drive : null;

    /// <summary>The rig as the law sees it, once the controller has compensated the drive's gains, null and dead band.</summary>
    public RigModel Compensated() => Drive is null
        ? this
        : this with { Drive = Drive with { VelocityGain = Ends.Both(1), ReturnVelocityGain = null, NullMmS = default, DeadBandMmS = default } };

    /// <summary>How long a free ram trails a command that has begun to act.</summary>
    public double RamLagS() => (ActuatorLagMs / 1e3) + (Drive?.LagS() ?? 0);

    /// <summary>The least elastic compliance between the position sensors and the specimen, over both ends, in mm per MPa on this area.</summary>
    /// <param name="areaMm2">The area.</param>
    /// <param name="withDrive">Whether to count the drive's spring wherever the position is read.</param>
    public double ComplianceMmPerMpa(double areaMm2, bool withDrive = false)
    {
        double frames = Frame is null ? 0 : 2 / Frame.StiffnessOn(areaMm2);
        return Drive?.Ram is { } ram && (withDrive || ram.PositionAtMotor) ? frames + (Driven.Rams() * areaMm2 / (1e3 * ram.DriveStiffnessKnMm)) : frames;
    }

    /// <summary>No mode of drive or ram is faster than this, against a specimen of this stiffness. It is 0 without a drive.</summary>
    public double FastestRadS(double specimenKnMm)
    {
        if (Drive is null)
            return 0;
        double loadKnMm = 1 / ((1 / specimenKnMm) + (Frame is null ? 0 : 1 / Frame.StiffnessKnMm));
        double valve = 2 * Math.PI * Drive.FrequencyHz * Math.Max(1, 2 * Drive.DampingRatio);
        double ram = Drive.Ram is { } mass ? Math.Max(mass.ResonanceRadS(loadKnMm), 1e3 * mass.DampingKnSM / mass.MassKg) : 0;
        return Math.Max(Math.Max(valve, ram), Drive.PositionLoopPerS);
    }
}

/// <summary>A spring parallel to a dashpot: force = stiffness · squeeze + damping · rate of squeeze.</summary>
public sealed record Frame(double StiffnessKnMm, double DampingKnSM)
{
    /// <summary>The stiffness in MPa per mm on a specimen of this area.</summary>
    public double StiffnessOn(double areaMm2) => StiffnessKnMm * 1e3 / areaMm2;

    /// <summary>The damping in MPa per mm/s on a specimen of this area.</summary>
    public double DampingOn(double areaMm2) => DampingKnSM / areaMm2;
}
