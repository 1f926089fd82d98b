using MathNet.Numerics.Statistics;
using Stressloop.Config;
using Stressloop.Controller.Plans;

namespace Stressloop.Results;

/// <summary>What was measured or corrected after a stroke. Whatever is missing stays as it was recorded.</summary>
public sealed record Afterwards
{
    private const double MostMistyped = 0.01;

    /// <summary>The initial length.</summary>
    public double? LengthMm { get; init; }

    /// <summary>The initial cross-section.</summary>
    public double? AreaMm2 { get; init; }

    public double? DieFriction { get; init; }

    /// <summary>By caliper, at one place or several.</summary>
    public IReadOnlyList<double> FinalLengthsMm { get; init; } = [];

    /// <summary>By caliper, at half the height, in one direction or several.</summary>
    public IReadOnlyList<double> FinalDiametersMm { get; init; } = [];

    /// <summary>These, and of the earlier ones what these do not replace.</summary>
    public Afterwards Over(Afterwards? earlier) => earlier is null ? this : new()
    {
        LengthMm = LengthMm ?? earlier.LengthMm,
        AreaMm2 = AreaMm2 ?? earlier.AreaMm2,
        DieFriction = DieFriction ?? earlier.DieFriction,
        FinalLengthsMm = FinalLengthsMm.Count > 0 ? FinalLengthsMm : earlier.FinalLengthsMm,
        FinalDiametersMm = FinalDiametersMm.Count > 0 ? FinalDiametersMm : earlier.FinalDiametersMm,
    };

    /// <exception cref="InputException">It cannot be true of a specimen that was loaded this way.</exception>
    internal void Check(Workpiece typed)
    {
        double lengthMm = LengthMm ?? typed.LengthMm;
        if (typed.Tension && DieFriction > 0)
            throw new InputException("--die-friction: is for compression, and this specimen was pulled; leave it out");
        foreach (double finalMm in FinalLengthsMm.Where(mm => typed.Tension ? mm < (1 - MostMistyped) * lengthMm : mm > (1 + MostMistyped) * lengthMm))
        {
            throw new InputException(FormattableString.Invariant(
                $"--final-length-mm: is {finalMm}, but the specimen was {lengthMm} mm long and was {(typed.Tension ? "pulled" : "compressed")}; check it"));
        }
    }

    internal double? FinalLengthMm() => FinalLengthsMm.Count > 0 ? FinalLengthsMm.Average() : null;

    /// <summary>Null until something has been measured.</summary>
    internal FinalShape? ShapeOf(double lengthMm, double areaMm2) => FinalLengthsMm.Count + FinalDiametersMm.Count == 0 ? null : new(
        FinalDiametersMm.Count > 0 ? FinalLengthMm() * Math.PI / 4 * Math.Pow(FinalDiametersMm.Average(), 2) / (lengthMm * areaMm2) : null,
        FinalLengthsMm.Count > 1 ? FinalLengthsMm.StandardDeviation() / FinalLengthMm() : null,
        FinalDiametersMm.Count > 1 ? FinalDiametersMm.Max() / FinalDiametersMm.Min() : null);
}

/// <summary>How far a compressed cylinder is from still being one. Each is null without the measurements that it takes.</summary>
/// <param name="Barrelling">h d² / (h₀ d₀²), with the mean final height and diameter; 1 without a bulge.</param>
/// <param name="Height">The standard deviation of the final heights over their mean; 0 with parallel faces.</param>
/// <param name="Ovality">The largest final diameter over the smallest; 1 for a circle.</param>
public sealed record FinalShape(double? Barrelling, double? Height, double? Ovality);
