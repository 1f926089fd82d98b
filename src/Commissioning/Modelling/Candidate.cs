using Stressloop.Commissioning.Measuring;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Commissioning.Modelling;

/// <summary>Which parts a press is taken to have.</summary>
/// <param name="HasValve">A second-order drive, beside the first-order lag.</param>
/// <param name="HasRam">A mass on a spring.</param>
/// <param name="PositionAtMotor">The position is read before that spring.</param>
/// <param name="HasPositionLoop">The drive holds the ram to the sum of its commands.</param>
internal readonly record struct Anatomy(bool HasValve, bool HasRam, bool PositionAtMotor, bool HasPositionLoop)
{
    /// <summary>The simplest first. That is two lags and a spring.</summary>
    public static IReadOnlyList<Anatomy> All { get; } =
    [
        default, new(true, false, false, false), new(true, false, false, true),
        new(true, true, false, false), new(true, true, true, false), new(true, true, false, true), new(true, true, true, true),
    ];

    public int Parts => (HasValve ? 1 : 0) + (HasRam ? 2 : 0) + (HasPositionLoop ? 1 : 0);
}

/// <summary>The unknowns that all excitations share. Times are in periods, and gives in the dummy's.</summary>
internal enum Shared
{
    ActuatorLag,
    SensorLag,
    FrameLag,
    ValveRate,
    ValveDamping,
    DriveCompliance,
    RamRate,
    LeakRate,
    ToolMass,
    LoopRate,
    FeedForward,
    Slope,
    PositionLag,
}

/// <summary>The unknowns that seating, dead band and friction make different in each excitation.</summary>
internal enum Own
{
    FrameCompliance,
    Gain,
    RamDamping,
}

/// <summary>One guess at a press. The values are logarithms, so that all stay positive and an error is a share.</summary>
internal sealed record Candidate(Anatomy Anatomy, int DelayCycles, double[] Values, double Cost = double.PositiveInfinity)
{
    public static int SharedCount { get; } = Enum.GetValues<Shared>().Length;

    public static int OwnCount { get; } = Enum.GetValues<Own>().Length;

    public double this[Shared unknown] => Math.Exp(Values[(int)unknown]);

    public double this[int block, Own unknown] => Math.Exp(Values[IndexOf(block, unknown)]);

    public static int IndexOf(int block, Own unknown) => SharedCount + (block * OwnCount) + (int)unknown;

    public Candidate With(int index, double logarithm) => this with { Values = [.. Values[..index], logarithm, .. Values[(index + 1)..]] };

    public Candidate With(Shared unknown, double value) => With((int)unknown, Math.Log(value));

    /// <summary>The same value in every excitation.</summary>
    public Candidate With(Own unknown, double value) => this with
    {
        Values = [.. Values.Select((old, i) => i >= SharedCount && (i - SharedCount) % OwnCount == (int)unknown ? Math.Log(value) : old)],
    };

    /// <summary>The specimen's slope, which can have either sign.</summary>
    public double SlopePerS(TestStand stand) => Math.Sinh(Values[(int)Shared.Slope]) * 1e-3 / stand.PeriodS;

    public double ToolMassKg(TestStand stand) => Anatomy.HasRam ? this[Shared.ToolMass] * RigIn(0, stand).Drive!.Ram!.MassKg : 0;

    /// <summary>The rig as it behaved in one excitation.</summary>
    public RigModel RigIn(int block, TestStand stand)
    {
        double periodMs = 1e3 * stand.PeriodS, dummyKnMm = stand.Dummy.AreaMm2 / stand.Dummy.ComplianceMmPerMpa / 1e3;
        double frameKnMm = 2 * dummyKnMm / this[block, Own.FrameCompliance], driveKnMm = stand.Driven.Rams() * dummyKnMm / this[Shared.DriveCompliance];
        double ramRadS = this[Shared.RamRate] / stand.PeriodS, massKg = 1e6 * driveKnMm / (ramRadS * ramRadS);
        var drive = new Drive
        {
            FrequencyHz = Anatomy.HasValve ? this[Shared.ValveRate] / (2 * Math.PI * stand.PeriodS) : 0,
            DampingRatio = this[Shared.ValveDamping],
            PositionLoopPerS = Anatomy.HasPositionLoop ? this[Shared.LoopRate] / stand.PeriodS : 0,
            FeedForward = Anatomy.HasPositionLoop ? this[Shared.FeedForward] : 1,
            Ram = !Anatomy.HasRam ? null : new SprungRam(
                driveKnMm,
                massKg,
                2e-3 * this[block, Own.RamDamping] * ramRadS * massKg,
                Anatomy.PositionAtMotor ? 0 : this[Shared.LeakRate] / (stand.PeriodS * driveKnMm),
                Anatomy.PositionAtMotor),
        };
        var frame = new Frame(frameKnMm, frameKnMm * periodMs * this[Shared.FrameLag]);
        return new RigModel(stand.Driven, DelayCycles, periodMs * this[Shared.ActuatorLag], periodMs * this[Shared.SensorLag], frame)
        {
            Drive = drive.Amplified(this[block, Own.Gain]),

            // It can have either sign, and so is no logarithm.
            PositionLagMs = periodMs * Values[(int)Shared.PositionLag],
        };
    }
}
