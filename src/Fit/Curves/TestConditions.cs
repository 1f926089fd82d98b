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

    // The end of a soak: long enough to outlast what the ram's approach does to a thermocouple, and too short for heating to matter.
    private const double SoakS = 1;
    private const int SoakRows = 5, SoakSamples = 11;

    // Contact upsets a thermocouple by up to this much. A first row that is further off has not settled.
    private const double LargestUpsetK = 60, SteadyK = 8;

    // A clock must tick this often in a hit to give its rate.
    private const int LeastTicks = 10;

    public double? Temperature(FlowCurve? flow)
    {
        Fact[] stated = [.. new[] { record.Facts.TemperatureC, FromName(Conditions.TemperatureC) }.OfType<Fact>()];
        var column = record.Channels.GetValueOrDefault(Role.Temperature);
        var measured = column is not null && IsTheSpecimens(column, stated) ? Measured(column, stated, flow) : null;
        var taken = measured ?? stated.FirstOrDefault();
        double? found = measured?.Value ?? findings.Take(taken, "temperature", "°C");
        if (found is not (>= -200 and <= 3000))
        {
            findings.Needs.Add($"the test's temperature{(found is null ? "" : Invariant($", since {found:G5} °C cannot be right"))}: --tested-at-c");
            return null;
        }

        if (Array.Find(stated, fact => Math.Abs(fact.Value - found.Value) > SameTemperatureK) is { } other)
            findings.Doubt($"{taken!.Source} gives {found:0} °C but {other.Source} gives {other.Value:0} °C", "--tested-at-c, --unit temperature=UNIT");
        foreach (var rival in record.Witnesses.Where(witness => witness.Role == Role.Temperature && measured is not null))
        {
            if (rival.Values[hit.Rows].Median() is var celsius && Math.Abs(celsius - column!.Values[hit.Rows].Median()) > SameTemperatureK)
                findings.Doubt($"{column.Heading} gives {found:0} °C but {rival.Heading} gives {celsius:0} °C", "--column temperature=N, --tested-at-c");
        }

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

    /// <summary>A column that only its unit gives away may be the oil's temperature, so it does not stand against what the file states.</summary>
    private bool IsTheSpecimens(Column column, Fact[] stated)
    {
        if (column.Heading.Meaning?.Rank != Vocabulary.ByUnitAlone)
            return true;
        if (stated.Length == 0)
            findings.Assume($"took {column.Heading} for the specimen's temperature, by its unit (--tested-at-c)");
        return stated.Length == 0 || Math.Abs(column.Values[hit.First] - stated[0].Value) <= SameTemperatureK;
    }

    /// <summary>An upset builds up over some rows, as the load does. A channel that has not settled leaps to its value.</summary>
    private static bool FirstRowHolds(double[] values, double usual)
    {
        double Left(int row) => (values[Math.Min(row, values.Length - 1)] - usual) / (values[0] - usual);
        return values.Take(3).All(value => Math.Abs(value - usual) <= SteadyK)
            || (Math.Abs(values[0] - usual) <= LargestUpsetK && Left(1) is > 0.5 and < 0.95 && Left(2) > 0.25 && Left(2) < Left(1));
    }

    /// <summary>Null if the record begins with the hit.</summary>
    private double? InTheSoak(double[] celsius)
    {
        if (hit.First < Block.MinRows)
            return null;
        if (record.Channels.GetValueOrDefault(Role.Time)?.Values is not { } time)
            return celsius[Math.Max(0, hit.First + 1 - SoakRows)..(hit.First + 1)].Median();

        // Evenly in time, since machines sample much faster once the ram sets out.
        List<double> samples = [celsius[hit.First]];
        double Next() => time[hit.First] - (SoakS * samples.Count / (SoakSamples - 1));
        for (int row = hit.First - 1; samples.Count < SoakSamples && row >= 0; row--)
        {
            while (samples.Count < SoakSamples && time[row] <= Next())
                samples.Add(double.Lerp(celsius[row], celsius[row + 1], (Next() - time[row]) / (time[row + 1] - time[row])));
        }

        return samples.Count >= Block.MinRows ? samples.Median() : celsius[..(hit.First + 1)].Median();
    }

    /// <summary>Before the hit, whose contact can upset a thermocouple and whose work heats the specimen.</summary>
    private Fact Measured(Column column, Fact[] stated, FlowCurve? flow)
    {
        double[] values = column.Values[hit.Rows];
        int early = Math.Max(Math.Min(values.Length / 2, 11), values.Length / 20);
        double usual = values.Take(Math.Max(1, early)).Order().ElementAt(early / 2);
        double start = InTheSoak(column.Values) ?? (FirstRowHolds(values, usual) ? values[0] : usual);
        if (Math.Abs(usual - start) > 2 * SteadyK)
            findings.Notes.Add(Invariant($"{column.Heading} reads {usual:0} early in the hit: took the {start:0} from before it"));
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
        if (duration <= 0 || time[from..(to + 1)].Distinct().Take(LeastTicks).Count() < Math.Min(LeastTicks, (to - from) / 2))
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
