using Stressloop.Hal;
using Stressloop.Results.Evidence;
using static System.FormattableString;

namespace Stressloop.Results;

/// <summary>Whether the thermocouples can be believed while the specimen was worked, and whether it was then in its band.</summary>
internal sealed class TemperatureCheck
{
    private const double WindowS = 0.02;

    // No thermocouple follows a specimen more closely.
    private const double FinestK = 0.5;

    // A reading that changes this often has frozen if it stays the same for this many times as long as it ever does otherwise.
    private const int LeastChanges = 10, FrozenFactor = 10;

    // One that never changes has frozen if the work of forming adds this much.
    private const double NoticeableK = 3;

    // The estimate of that heat may be low by this factor, and bad samples may hide this share of the strain.
    private const double HeatMargin = 1.25, MostUnseenShare = 0.05;

    private readonly StrokeCurve curve;
    private readonly Readings readings;
    private readonly List<string> reasons = [];

    public TemperatureCheck(StrokeCurve curve)
    {
        (this.curve, readings) = (curve, curve.Readings);
        if (readings.Plan.Law.Heat is not { } heat || curve.LastLoaded < 0)
            return;
        bool Works(int at) => readings.Step(at) is { TemperatureC: not null, Kind: not Controller.Plans.StepKind.Soak } step && !step.Unloads();
        var worked = curve.Steps().Where(rows => Works(rows.From)).ToList();
        if (worked.Count == 0)
            return;
        if (Unseen(worked) is { } why)
        {
            reasons.Add($"{why}, so the specimen's temperature is not known. Check the thermocouple and its transmitter.");
            return;
        }

        double riseK = 0, boundK = 0, outsideK = 0;
        foreach (var rows in worked)
        {
            double askedC = readings.Step(rows.From).TemperatureC!.Value;
            Queue<double> earlierC = [];
            foreach (var part in rows.Split(at => readings.Seconds[at], WindowS, leastRows: 4))
            {
                int[] seen = [.. part.Each.Where(at => double.IsFinite(Celsius(at)))];
                riseK = part.Each.Select(at => HeatMargin * curve.Points[at].RiseK).Where(double.IsFinite).Append(riseK).Max();
                if (seen.Length == 0)
                    continue;
                var now = Trend.Of(seen, at => readings.Seconds[at], Celsius);
                double lowC = seen.Average(at => All(at).Min()), highC = seen.Average(at => All(at).Max());

                // No specimen leaps, and the reading before a leap is no better than the one after it. A window may hold part of one.
                earlierC.Enqueue(now.MeanY - (riseK / HeatMargin));
                double leapK = earlierC.Max() - earlierC.Min();
                if (earlierC.Count > 2)
                    earlierC.Dequeue();
                boundK = Math.Max(boundK, now.MeanBound + leapK + Math.Max(highC - now.MeanY, now.MeanY - lowC));
                double offK = askedC - lowC > highC - askedC - riseK ? Math.Min(0, lowC - askedC) : Math.Max(0, highC - askedC - riseK);
                outsideK = Math.MaxMagnitude(outsideK, offK);
            }
        }

        BoundK = boundK + FinestK;
        if (Math.Abs(outsideK) > heat.BandK)
        {
            string how = outsideK < 0 ? "too cold" : "hotter than asked for and than forming explains";
            reasons.Add(Invariant($"The specimen left its band of temperature: it was {Math.Abs(outsideK):F0} K {how}. Soak it for longer, or heat the dies."));
        }
        else if (boundK > heat.BandK)
        {
            reasons.Add(Invariant($"The temperature is known only to {boundK:F0} K: its reading leaps or scatters. Check the thermocouples' welds."));
        }
    }

    /// <summary>Null without a thermocouple that can be believed.</summary>
    public double? BoundK { get; }

    public IReadOnlyList<string> Reasons => reasons;

    private double Celsius(int at) => curve.Points[at].TemperatureC;

    private IEnumerable<double> All(int at) =>
        new[] { Celsius(at), readings.Cycles[at].Accessories[Accessory.Temperature2], readings.Cycles[at].Accessories[Accessory.Temperature3] }
            .OfType<double>();

    private string? Unseen(List<Rows> worked)
    {
        double Strain(int at) =>
            at > 0 && curve.Points[at].TrueStrain - curve.Points[at - 1].TrueStrain is var more && double.IsFinite(more) ? Math.Abs(more) : 0;
        var all = worked.SelectMany(rows => rows.Each).ToList();
        var unseen = all.FindAll(at => !double.IsFinite(Celsius(at)));
        if (unseen.Count == all.Count || unseen.Sum(Strain) > MostUnseenShare * all.Sum(Strain))
            return "The thermocouple gave no reading that can be true for part of the stroke";

        double Lasts(Rows run) => readings.Seconds[run.Last] - readings.Seconds[run.From] + readings.Plan.PeriodS;
        var runs = readings.Runs(Celsius).Where(run => double.IsFinite(Celsius(run.From))).OrderByDescending(Lasts).ToList();
        bool isFrozen = runs.Count > LeastChanges
            ? Lasts(runs[0]) > Math.Max(WindowS, FrozenFactor * Lasts(runs[1])) && worked.Exists(rows => rows.From < runs[0].To && runs[0].From < rows.To)
            : runs.Count == 1 && !readings.Revision.Simulated && all.Exists(at => curve.Points[at].RiseK > NoticeableK);
        return isFrozen ? Invariant($"The thermocouple's reading stood still to the last bit for {Lasts(runs[0]):G2} s") : null;
    }
}
