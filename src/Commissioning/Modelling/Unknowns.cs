using Stressloop.Commissioning.Measuring;

namespace Stressloop.Commissioning.Modelling;

/// <summary>What is believed of one logarithm before the measurement: near a usual value, and within bounds.</summary>
/// <param name="Index">Its place in <see cref="Candidate.Values"/>.</param>
/// <param name="Block">The one excitation that it affects; null for all.</param>
/// <param name="Usual">Where it ends up if the data do not see it.</param>
/// <param name="Spread">The standard deviation about that.</param>
/// <param name="Least">The lower bound.</param>
/// <param name="Most">The upper bound.</param>
internal sealed record Unknown(int Index, int? Block, double Usual, double Spread, double Least, double Most);

/// <summary>The unknowns of a fit.</summary>
/// <param name="stand">The dummy and the cycle.</param>
/// <param name="spectra">The excitations.</param>
internal sealed class Unknowns(TestStand stand, IReadOnlyList<Spectrum> spectra)
{
    /// <summary>
    /// The least damping that a frame is taken to have, as its dashpot over its spring. No measurement up to a few hundred hertz can see so
    /// little; it is a loss factor of 0.003 at 100 Hz, and it is what takes the energy out of waves in the specimen.
    /// </summary>
    public const double LeastFrameLagS = 5e-6;

    /// <summary>A slower position loop would be no more than a means to bend the lowest lines.</summary>
    private const double SlowestLoopPerS = 12;

    /// <summary>
    /// The least gain of a strong excitation on a ram that is fixed to its drive. A lower one would stand in for the compliance of the oil, and hide
    /// the lag that this causes in a position loop.
    /// </summary>
    private const double LeastRigidGain = 0.85;

    /// <summary>
    /// A compensated valve loses little of a strong excitation. Where the period hides the ram's resonance, only that tells a soft oil column
    /// from a weak drive.
    /// </summary>
    private const double CompensatedGainSpread = 0.06;

    private const double Loose = 2.5, Fixed = 1e-3, UsualFastestRamRadS = 2000;

    /// <summary>
    /// The highest resonance of a ram, in radians per period. At a long period a usual ram rings far above the sample rate, and only its spring shows.
    /// </summary>
    public double FastestRam => Math.Clamp(UsualFastestRamRadS * stand.PeriodS, 4, 14);

    /// <summary>Whether the specimen's slope is fitted, so that creep does not pass for a soft frame.</summary>
    public bool FitsSlope { get; init; }

    /// <summary>
    /// The range of the drive's gain under load. Once free air has shown its scale, dead band and load can only take from it.
    /// </summary>
    public (double Least, double Most) Gain { get; init; } = (0.05, 1.02);

    /// <summary>The frame's dashpot over its spring, in periods, if that is not to be fitted.</summary>
    public double? FrameLag { get; init; }

    /// <summary>Whether the load cell felt the ram in free air, through the inertia of a tool.</summary>
    public bool FeelsTheTool { get; } =
        spectra.Any(block => block.LoadMpa is null && block.Lines.Count(line => line.StressMpa.StandsOut(4)) >= 2);

    /// <summary>The compliance of drive and frame together, in the dummy's, as the position sensor saw it; null if it did not.</summary>
    public double? StaticCompliance { get; init; }

    /// <summary>
    /// A motor's encoder does not show how the compliance is shared between drive and frame. The ram's resonance in free air does, if the load
    /// cell feels it through the tool's inertia.
    /// </summary>
    public bool SeesTheRam(Anatomy anatomy) => !anatomy.PositionAtMotor || FeelsTheTool;

    public IReadOnlyList<Unknown> Of(Anatomy anatomy) => [.. SharedOf(anatomy), .. spectra.SelectMany((_, block) => OwnOf(anatomy, block))];

    /// <summary>Everything at its usual value, even what this anatomy does not use.</summary>
    public Candidate Usual(Anatomy anatomy)
    {
        double[] values = new double[Candidate.IndexOf(spectra.Count, 0)];
        foreach (var unknown in Of(new Anatomy(true, true, false, true)).Concat(Of(anatomy)))
            values[unknown.Index] = unknown.Usual;
        return new Candidate(anatomy, 0, values);
    }

    private static Unknown Logarithm(int index, int? block, double usual, double spread, double least, double most) =>
        new(index, block, Math.Log(usual), spread, Math.Log(least), Math.Log(most));

    private double UsualCompliance(Anatomy anatomy) => Math.Max(0.05, StaticCompliance ?? 2) / (anatomy.PositionAtMotor ? 2 : 1);

    private IEnumerable<Unknown> SharedOf(Anatomy anatomy)
    {
        static Unknown One(Shared unknown, double usual, double spread, double least, double most) =>
            Logarithm((int)unknown, null, usual, spread, least, most);

        double leastFrameLag = LeastFrameLagS / stand.PeriodS;
        yield return One(Shared.ActuatorLag, anatomy.HasValve ? 0.1 : 2, Loose, 0.01, 300);
        yield return One(Shared.SensorLag, 0.2, Loose, 0.01, 300);

        // Beside a mass, friction would pass for the frame's damping, and be counted on.
        yield return (anatomy.HasRam ? leastFrameLag : FrameLag) is { } known
            ? One(Shared.FrameLag, Math.Max(known, 1e-9), Fixed, 1e-9, 1e9)
            : One(Shared.FrameLag, 2 * leastFrameLag, Loose, leastFrameLag, 400);
        if (FitsSlope)
            yield return new Unknown((int)Shared.Slope, null, 0, 2 * Loose, -12, 4);
        if (anatomy.HasValve)
        {
            yield return new Unknown((int)Shared.PositionLag, null, 0, 0.2, -0.45, 0.45);
            yield return One(Shared.ValveRate, 0.6, Loose, 0.01, 6);
            yield return One(Shared.ValveDamping, 0.7, 1, 0.05, 2);
        }

        if (anatomy.HasRam)
        {
            yield return One(Shared.DriveCompliance, UsualCompliance(anatomy), SeesTheRam(anatomy) ? Loose : 10 * Fixed, 0.1, 1000);
            yield return One(Shared.RamRate, 1, Loose, 0.02, FastestRam);
            yield return One(Shared.ToolMass, 0.005, Loose, 1e-5, 0.5);
        }

        if (anatomy is { HasRam: true, PositionAtMotor: false })
            yield return One(Shared.LeakRate, 2e-4, 1.5, 1e-6, 0.02);
        if (anatomy.HasPositionLoop)
        {
            yield return One(Shared.LoopRate, 0.05, Loose, SlowestLoop, 1);
            yield return One(Shared.FeedForward, 1, 1.5, 0.01, 2);
        }
    }

    /// <summary>A position loop that wants to be slower still stands in for friction or a leak.</summary>
    public bool HasFalseLoop(Candidate candidate) => candidate.Anatomy.HasPositionLoop && candidate[Shared.LoopRate] < 1.01 * SlowestLoop;

    private double SlowestLoop => Math.Min(0.02, SlowestLoopPerS * stand.PeriodS);

    private IEnumerable<Unknown> OwnOf(Anatomy anatomy, int block)
    {
        Unknown One(Own unknown, double usual, double spread, double least, double most) =>
            Logarithm(Candidate.IndexOf(block, unknown), block, usual, spread, least, most);

        // In free air the valve is never in its dead band, so that sets the drive's own gain.
        bool isFree = spectra[block].LoadMpa is null;
        bool knowsScale = spectra.Any(other => other.LoadMpa is null);
        double least = knowsScale && spectra[block].IsStrong && !anatomy.HasRam ? LeastRigidGain : Gain.Least;
        bool isCompensated = knowsScale && spectra[block].IsStrong && !anatomy.HasPositionLoop;
        yield return One(Own.Gain, 1, isFree || Gain.Least == Gain.Most ? Fixed : isCompensated ? CompensatedGainSpread : 1, least, Gain.Most);
        if (!isFree)
            yield return One(Own.FrameCompliance, UsualCompliance(anatomy), Loose, 1e-4, 1e4);
        if (anatomy.HasRam)
            yield return One(Own.RamDamping, 0.1, Loose, 0.001, 20);
    }
}
