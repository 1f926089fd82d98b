using MathNet.Numerics.Statistics;
using Stressloop.Fit.Reading;
using static System.FormattableString;

namespace Stressloop.Fit.Curves;

/// <summary>Finds a test's temperature and strain rate, and asks when its column, its header and its name disagree.</summary>
internal sealed class TestConditions(TestRecord record, Hit hit, Findings findings)
{
    // A specimen misses its nominal values by less than this.
    private const double SameTemperatureK = 30, SameRateFactor = 3;

    // The heat capacity of aluminium, the lowest among common metals, in MPa/K.
    private const double LeastHeatCapacity = 2.4;

    public double? Temperature(FlowCurve? flow)
    {
        Fact[] stated = [.. new[] { record.Facts.TemperatureC, FromName(Conditions.TemperatureC) }.OfType<Fact>()];
        var measured = record.Channels.GetValueOrDefault(Role.Temperature) is { } column ? Measured(column, stated, flow) : null;
        var taken = measured ?? stated.FirstOrDefault();
        double? found = measured?.Value ?? findings.Take(taken, "temperature", "°C");
        if (found is not (>= -200 and <= 3000))
        {
            findings.Needs.Add($"the test's temperature{(found is null ? "" : Invariant($", since {found:G5} °C cannot be right"))}: --tested-at-c");
            return null;
        }

        if (Array.Find(stated, fact => Math.Abs(fact.Value - found.Value) > SameTemperatureK) is { } other)
            findings.Doubt($"{taken!.Source} gives {found:0} °C but {other.Source} gives {other.Value:0} °C", "--tested-at-c, --unit temperature=UNIT");
        return found;
    }

    public double? Rate(double[]? trueStrain)
    {
        var column = record.Channels.GetValueOrDefault(Role.Rate);
        var inColumn = column is null ? null : new Fact(column.Values[hit.Rows].Select(Math.Abs).Median(), column.Heading.ToString());
        var (inHeader, inName) = (record.Facts.RatePerS, FromName(Conditions.RatePerS));
        var measured = OverTime(trueStrain, isNeeded: (inColumn ?? inHeader) is null);
        var taken = inColumn ?? inHeader ?? measured ?? inName;
        if (taken is not { Value: >= 1e-9 and <= 1e6 })
        {
            if (trueStrain is not null || !record.Channels.ContainsKey(Role.Time))
                findings.Needs.Add("the test's strain rate, or a column of time: --tested-rate-per-s");
            return null;
        }

        if (taken == measured)
            findings.Notes.Add("strain rate from strain over time, as the mean of the hit");
        else if (taken != inColumn)
            findings.Take(taken, "strain rate", "1/s");
        var others = new[] { inHeader, measured, inName }.OfType<Fact>();
        if (others.FirstOrDefault(fact => Math.Abs(Math.Log(fact.Value / taken.Value)) > Math.Log(SameRateFactor)) is { } other)
            findings.Doubt($"{taken.Source} gives {taken.Value:G3}/s but {other.Source} gives {other.Value:G3}/s", "--tested-rate-per-s, --unit time=UNIT");
        return taken.Value;
    }

    /// <summary>At the start of the hit, before the work of forming has heated the specimen.</summary>
    private Fact Measured(Column column, Fact[] stated, FlowCurve? flow)
    {
        double[] values = column.Values[hit.Rows];
        int early = Math.Max(Math.Min(values.Length / 2, 11), values.Length / 20);
        double usual = values.Take(Math.Max(1, early)).Order().ElementAt(early / 2);
        double start = values.Take(3).All(value => Math.Abs(value - usual) <= 8) ? values[0] : usual;
        var unit = column.UnitAssumed && stated.Length > 0
            ? Unit.Of(Dimension.Temperature).FirstOrDefault(each => Math.Abs(each.Convert(start) - stated[0].Value) <= SameTemperatureK / 2)
            : null;
        if (unit is not null && Math.Abs(start - stated[0].Value) > SameTemperatureK)
        {
            findings.Assume($"{column.Heading} has no unit: took it in {unit.Name}, in which it agrees with {stated[0].Source} (--unit)");
            return new Fact(unit.Convert(start), column.Heading.ToString());
        }

        if (column.UnitAssumed && stated.Length == 0)
            findings.Assumptions.Add($"{column.Heading} has no unit: assumed °C (--unit)");
        double mostHeating = flow is null ? double.PositiveInfinity : flow.StressMpa.Max() * flow.MaxStrain / LeastHeatCapacity;
        if (values.Median() - start > mostHeating + (2 * SameTemperatureK))
            findings.Doubt($"the hit starts at {start:0} °C and reaches {values.Median():0} °C, more than forming can heat it", "--tested-at-c");
        return new Fact(start, column.Heading.ToString());
    }

    private Fact? OverTime(double[]? strain, bool isNeeded)
    {
        if (strain is null || record.Channels.GetValueOrDefault(Role.Time) is not { } clock)
            return null;
        double[] time = clock.Values[hit.Rows];
        double furthest = strain.Max();
        int from = Array.FindIndex(strain, value => value >= 0.1 * furthest);
        int to = Array.FindIndex(strain, value => value >= 0.9 * furthest);
        if (from < 0 || to <= from)
            return null;
        double duration = time[to] - time[from];
        double backward = Enumerable.Range(from, to - from).Sum(row => Math.Max(0, time[row] - time[row + 1]));
        if (duration <= 0)
            return null;
        if (backward > 0.05 * duration && isNeeded)
            findings.Doubt($"the time in {clock.Heading} runs backward during the hit", "--column time=N, --tested-rate-per-s");
        if (clock.UnitAssumed && isNeeded)
            findings.Assumptions.Add($"{clock.Heading} has no unit: assumed s (--unit)");
        return new Fact((strain[to] - strain[from]) / duration, "strain over time");
    }

    private Fact? FromName(Func<string, double?> find) =>
        (find(record.Name) ?? find(Path.GetFileNameWithoutExtension(record.File))) is { } value ? new Fact(value, "the name", Assumed: true) : null;
}
