using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Stressloop.Results;

/// <summary>
/// Brings the travel into line with a measured final length. The difference goes to what the stroke gives reason to suspect: a foil, then a wrong
/// initial length, then the position. What is left is spread evenly over the travel. The final strain is then as good as the caliper, and the
/// doubt that remains is about the way there.
/// </summary>
internal sealed class Caliper
{
    /// <summary>How far one reading of a length may be off.</summary>
    public const double ReadingMm = 0.02;

    // Of a correction whose course the stroke shows, this share may still lie elsewhere in it.
    private const double MisplacedShare = 0.1;

    // A foil gives at most this many times what it has given at the foot of the curve.
    private const double MostCrushOverFoot = 15;

    private readonly StrokeCurve curve;
    private readonly LengthEvidence evidence;
    private readonly double crushMm, heightMm, travelMm, restMm, meanMm, crushMpa, formedMm;
    private readonly double[] borneMpa;

    public Caliper(StrokeCurve curve, LengthEvidence evidence, Afterwards known)
    {
        (this.curve, this.evidence, formedMm) = (curve, evidence, curve.FormedMm(curve.LastLoaded));
        meanMm = ReadingMm + (known.FinalLengthsMm.Count > 1 ? known.FinalLengthsMm.StandardDeviation() / Math.Sqrt(known.FinalLengthsMm.Count) : 0);
        double leftMm = formedMm - ((curve.Shape.Tension ? 1 : -1) * (known.FinalLengthMm()!.Value - curve.Shape.LengthMm));
        double Take(double least, double most)
        {
            double taken = Math.Clamp(leftMm, Math.Min(0, least), Math.Max(0, most));
            leftMm -= taken;
            return taken;
        }

        crushMm = Take(0, MostCrushOverFoot * evidence.FootMm);
        heightMm = evidence.OffsetMm is { } offsetMm && Math.Abs(offsetMm) > ReadingMm && crushMm == 0 ? Take(-offsetMm, -offsetMm) : 0;
        double suspectMm = 2 * evidence.Travel.At(curve.LastLoaded);
        travelMm = Take(-suspectMm, suspectMm);
        restMm = leftMm;

        // A foil is crushed as 1 − exp(−load / scale), and the foot of the curve gives the scale.
        double contactMpa = curve.Readings.Recipe.ContactMpa, highestMpa = 0;
        crushMpa = crushMm > 0 ? Math.Max(1e-3, evidence.FootMpa - contactMpa) / -Math.Log(1 - Math.Min(0.99, evidence.FootMm / crushMm)) : 1;
        borneMpa = [.. curve.LoadMpa.Select((mpa, at) => highestMpa = at < curve.Contact!.Value.Row ? 0 : Math.Max(highestMpa, mpa - contactMpa))];
    }

    /// <summary>The initial length that the measurement speaks for.</summary>
    public double LengthMm => curve.Shape.LengthMm + heightMm;

    public IEnumerable<string> Corrections() => new (double Mm, string Text)[]
    {
        (crushMm, Invariant($"{crushMm:F3} mm of the travel went into a foil or the like, as the load first rose.")),
        (heightMm, Invariant($"The specimen was {LengthMm:F2} mm long, by where the rams met it and by its final length.")),
        (travelMm + restMm, Invariant($"The travel was changed by {-(travelMm + restMm):+0.000;-0.000} mm, to end at the measured length.")),
    }.Where(each => Math.Abs(each.Mm) >= 5e-4).Select(each => each.Text);

    /// <summary>The travel up to a row that did not go into the specimen.</summary>
    public double ExcessMm(int at) => (crushMm * Crushed(at)) + (travelMm == 0 ? 0 : travelMm * Suspected(at)) + (restMm * Formed(at));

    public IEnumerable<Doubt> Doubts()
    {
        static double Midway(double share) => 4 * Math.Clamp(share, 0, 1) * (1 - Math.Clamp(share, 0, 1));
        yield return new Doubt(
            "caliper", "The final lengths scatter. Measure more of them.", at => (meanMm + (ReadingMm * curve.Shape.Stretch(formedMm))) * Formed(at));
        yield return new Doubt(
            "travel",
            Invariant($"The travel and the measured final length differ by {Math.Abs(crushMm + travelMm + restMm):F2} mm, ")
                + "and the stroke does not show well enough where that arose. Find the cause, and repeat the test.",
            at => (MisplacedShare * ((crushMm * Midway(Crushed(at))) + (Math.Abs(travelMm) * Midway(Formed(at)))))
                + (Math.Max(0, Math.Abs(restMm) - meanMm) * Midway(Formed(at)) / 2));
    }

    private double Formed(int at) => formedMm > 0 ? Math.Clamp(curve.FormedMm(at) / formedMm, 0, 1) : 1;

    private double Suspected(int at) => evidence.Travel.At(at) / evidence.Travel.At(curve.LastLoaded);

    private double Crushed(int at) => crushMm > 0 ? (1 - Math.Exp(-borneMpa[at] / crushMpa)) / (1 - Math.Exp(-borneMpa[^1] / crushMpa)) : 0;
}
