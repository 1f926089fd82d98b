using Stressloop.Results.Evidence;

namespace Stressloop.Results;

/// <summary>
/// Adds the doubts about length and load up to bounds on the strain and the flow stress. The noise and the sensor's lag join the others in
/// squares. A wrong length enters the stress twice, through the area and by shifting the curve along its slope.
/// </summary>
internal sealed class ErrorBudget
{
    private const int Parts = 20;

    // A twentieth of a hit may be a single row.
    private const int LeastRowsOfAHit = 8;

    // A short part takes its noise from this many more rows on either side.
    private const int NoiseRows = 40;

    // No metal hardens faster than this power of its strain. A steeper curve shows a change of rate or of target, which moves with the strain.
    private const double SteepestPower = 1.5;

    // The share of the noise that may be hum, which does not average out within a short stretch.
    private const double HumShare = 0.05;

    private static readonly Doubt Noise = new("noise", "The load's reading is noisy. Check its cable and shield, or use a smaller load cell.", _ => 0);
    private static readonly Doubt Inertia =
        new("inertia", "The rams change their speed so fast that the tool's inertia reads as load. Lower the rate.", _ => 0);

    private readonly StrokeCurve curve;
    private readonly List<Doubt> lengths, loads;

    public ErrorBudget(StrokeCurve curve, IEnumerable<Doubt> ofLength)
    {
        (this.curve, lengths, loads) = (curve, [.. ofLength, .. ScheduleEvidence.Of(curve)], [.. LoadEvidence.Of(curve)]);
        var points = curve.Points;
        foreach (int at in Enumerable.Range(0, points.Length).Where(at => double.IsFinite(points[at].PlasticStrain)))
            points[at] = points[at] with { StrainBound = lengths.Sum(doubt => StrainOf(doubt, at)) };
        OfStrain = [.. lengths.Select(doubt => (doubt, StrainOf(doubt, curve.LastLoaded)))];

        double end = points.Where(point => double.IsFinite(point.FlowStressMpa)).Max(point => (double?)point.PlasticStrain) ?? 0;
        foreach (var part in curve.Steps().SelectMany(rows => PartsOf(rows, end / Parts)))
        {
            var terms = TermsOf(part);
            double percent = terms.Sum(term => term.Size);
            foreach (int at in part.Each)
                points[at] = points[at] with { StressBoundPercent = double.IsFinite(points[at].FlowStressMpa) ? percent : double.NaN };
            if (!(percent <= StressPercent))
                (StressPercent, OfStress) = (percent, terms);
        }
    }

    /// <summary>Null if the metal did not flow.</summary>
    public double? StressPercent { get; }

    public double Strain => OfStrain.Sum(term => term.Size);

    /// <summary>In per cent, where their sum is largest.</summary>
    public List<(Doubt Doubt, double Size)> OfStress { get; } = [];

    /// <summary>At the end.</summary>
    public List<(Doubt Doubt, double Size)> OfStrain { get; }

    private double StrainOf(Doubt doubt, int at) => doubt.At(at) / (curve.Shape.LengthMm * curve.Shape.Stretch(curve.FormedMm(at)));

    private List<Rows> PartsOf(Rows step, double width)
    {
        bool Counts(int at) => double.IsFinite(curve.Points[at].FlowStressMpa) && curve.Points[at].PlasticStrain >= width;
        var rows = new Rows(step.Each.FirstOrDefault(Counts, step.To), step.Each.LastOrDefault(Counts, step.From - 1) + 1);

        // A step that forms next to nothing, such as an elastic reloading, has no flow curve of its own.
        return rows.Count < 2 || curve.Points[rows.Last].PlasticStrain - curve.Points[rows.From].PlasticStrain < width / Parts
            ? []
            : rows.Split(at => curve.Points[at].PlasticStrain, width, curve.Readings.Step(rows.From).Hit is null ? 2 : LeastRowsOfAHit);
    }

    private List<(Doubt Doubt, double Size)> TermsOf(Rows part)
    {
        var (points, readings) = (curve.Points, curve.Readings);

        // Each row counts by the new strain that it makes, so that a wait or a reloading counts for nothing.
        double furthest = points[part.From].PlasticStrain;
        double[] weights = [.. part.Each.Select(at => -furthest + (furthest = Math.Max(furthest, points[at].PlasticStrain)) + 1e-12)];
        double total = weights.Sum();
        double Mean(Func<int, double> value) => part.Each.Sum(at => weights[at - part.From] * value(at)) / total;

        double loadMpa = Math.Max(Mean(at => curve.LoadMpa[at]), readings.Recipe.ContactMpa);
        var line = Trend.Of(part.Each, at => points[at].PlasticStrain, at => points[at].TrueStressMpa);
        double slope = Math.Min(Math.Abs(line.Slope) / Math.Max(Math.Abs(line.MeanY), 1e-9), SteepestPower / Math.Max(line.MeanX, StrokeCurve.ProofStrain));

        double noiseMpa = Math.Max(curve.Zero.NoiseMpa, readings.ScatterMpa(new Rows(part.From - NoiseRows, part.To + NoiseRows)));
        double seconds = Math.Max(readings.Seconds[part.Last] - readings.Seconds[part.From], readings.Plan.PeriodS);
        double inertiaN = readings.Tool.DoubtKg * Math.Abs(readings.VelocityMmS(part.Last) - readings.VelocityMmS(part.From)) / (1e3 * seconds);
        List<(Doubt Doubt, double Size)> ofLoad =
        [
            .. loads.Select(doubt => (doubt, 100 * Mean(doubt.At) / loadMpa)),
            (Inertia, 100 * inertiaN / (readings.Revision.Specimen!.AreaMm2 * loadMpa)),
        ];
        double others = ofLoad.Sum(term => term.Size), noise = 100 * noiseMpa * (HumShare + (Trend.Coverage / Math.Sqrt(part.Count))) / loadMpa;
        List<(Doubt Doubt, double Size)> terms =
        [
            .. lengths.Select(doubt => (doubt, 100 * (1 + slope) * Mean(at => StrainOf(doubt, at)))),
            .. ofLoad,
            (Noise, double.Hypot(noise, others) - others),
        ];
        double rest = terms.Where(term => !term.Doubt.IsIndependent).Sum(term => term.Size);
        return terms.ConvertAll(term => term.Doubt.IsIndependent ? (term.Doubt, double.Hypot(term.Size, rest) - rest) : term);
    }
}
