using MathNet.Numerics.Interpolation;

namespace Stressloop.Results.Tests.Campaign;

/// <summary>A result beside the simulated truth.</summary>
internal sealed record Verdict(StrokeSummary Summary, IReadOnlyList<Trouble> Troubles, double StressErrorPercent, double StrainError, double TemperatureErrorK)
{
    private const int Parts = 20;

    /// <summary>The largest of the errors, as a multiple of its bound.</summary>
    public double OverBound => Summary.Uncertainty is not { } bounds ? double.NaN : Math.Max(
        Math.Max(StressErrorPercent / bounds.FlowStressPercent ?? 0, StrainError / bounds.Strain), TemperatureErrorK / bounds.TemperatureK ?? 0);

    /// <summary>Every other seed has one or two faults.</summary>
    public static Verdict Draw(Lab lab, int seed)
    {
        // Neighbouring seeds would give related first draws.
        var random = new Random(unchecked(seed * -1640531535) ^ (seed << 13));
        Trouble[] troubles = [.. Enumerable.Range(0, seed % 2 * random.Next(1, 3)).Select(_ => Trouble.Draw(random, lab.Config.Temperature is not null))];
        var stroke = new TroubledStroke(lab, random.Next(), troubles);
        return Of(stroke, stroke.Evaluate()) with { Troubles = troubles };
    }

    public static Verdict Of(TroubledStroke stroke, Evaluation result)
    {
        double furthest = 0;
        var truths = stroke.Truths.Where(truth => truth.Forms && furthest < (furthest = Math.Max(furthest, truth.Strain))).ToList();
        var rows = result.Curve.Where(point => double.IsFinite(point.FlowStressMpa) && point.PlasticStrain <= furthest).ToList();
        double strainError = Math.Abs(result.Summary.PlasticStrain - stroke.Truths[^1].Strain ?? 0);
        if (truths.Count < 2 || rows.Count == 0)
            return new Verdict(result.Summary, [], 0, strainError, 0);

        LinearSpline Line(Func<Truth, double> value) => LinearSpline.InterpolateSorted([.. truths.Select(truth => truth.Strain)], [.. truths.Select(value)]);
        var (stress, temperature) = (Line(truth => truth.FlowStressMpa), Line(truth => truth.TemperatureC));
        double width = result.Curve.Where(point => double.IsFinite(point.FlowStressMpa)).Max(point => point.PlasticStrain) / Parts;
        var parts = rows.GroupBy(point => Math.Min(Parts - 1, (int)(point.PlasticStrain / width))).Where(part => part.Key > 0).ToList();
        double Worst(Func<IEnumerable<CurvePoint>, double> error) => parts.Select(part => Math.Abs(error(part))).Where(double.IsFinite).DefaultIfEmpty().Max();
        return new Verdict(
            result.Summary,
            [],
            100 * Worst(part => (part.Sum(point => point.FlowStressMpa) / part.Sum(point => stress.Interpolate(point.PlasticStrain))) - 1),
            strainError,
            Worst(part => part.Average(point => point.TemperatureC - temperature.Interpolate(point.PlasticStrain))));
    }

    public override string ToString() => FormattableString.Invariant(
        $"[{string.Join(", ", Troubles)}] stress {StressErrorPercent:F2} of {Summary.Uncertainty?.FlowStressPercent} %, strain {StrainError:F4} of ")
        + FormattableString.Invariant($"{Summary.Uncertainty?.Strain}, {TemperatureErrorK:F1} of {Summary.Uncertainty?.TemperatureK} K. ")
        + string.Join(' ', Summary.Reasons);
}
