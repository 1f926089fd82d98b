using Stressloop.Runtime.Timing;

namespace Stressloop.Reports.Running;

/// <summary>Whether a PC is fit for a period, what to change, and how late it woke.</summary>
public sealed class LatencyView(LatencyTest test)
{
    private const int BarWidth = 40;
    private static readonly long[] EdgesUs = [0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 100_000_000];

    private readonly IReadOnlyList<string> advice = MachineAdvice.For(test.Grant);

    private readonly List<Bin> bins =
        [.. EdgesUs.Zip(EdgesUs.Skip(1), (from, to) => new Bin(from, to, test.Lateness.CountBetween(1000 * from, 1000 * to)))];

    public object Answer() => new
    {
        test.Passed,
        test.PeriodUs,
        test.Cycles,
        Overruns = test.Missed,
        LatencyUs = test.Lateness.Percentiles,
        test.ShortestPeriodUs,
        Histogram = bins,
        RealTime = test.Grant,
        Advice = advice,
    };

    public void Print(TextWriter output)
    {
        output.WriteLine($"{(test.Passed ? "FIT" : "NOT FIT")} for a cycle of {test.PeriodUs} µs; this lateness suits {test.ShortestPeriodUs} µs or more.");
        output.WriteLine(
            $"  Fit means that 99.9 % of wake-ups are within {100 * LatencyTest.UsualShare} % of the period, and at most one in a thousand is missed.");
        if (advice.Count > 0)
            output.WriteLine($"\nTo improve it:{string.Concat(advice.Select(line => $"\n- {line}"))}");
        output.WriteLine();
        FigureRow.Print(output,
        [
            ("Wake-up lateness", RunView.Spread(test.Lateness.Percentiles)),
            ("Cycles", $"{test.Cycles}; {test.Missed} missed"),
            ("Scheduling", test.Grant.Describe()),
        ]);

        output.WriteLine($"\n{"late by µs",15} {"wake-ups",10}  (logarithmic)");
        foreach (var (from, to, count) in bins.Take(bins.FindLastIndex(bin => bin.Count > 0) + 1).SkipWhile(bin => bin.Count == 0))
        {
            string bar = new('#', (int)Math.Ceiling(BarWidth * Math.Log(1 + count) / Math.Log(1 + test.Cycles)));
            output.WriteLine($"{(to == EdgesUs[^1] ? $"{from} or more" : $"{from} to {to}"),15} {count,10}  {bar}");
        }
    }

    private sealed record Bin(long FromUs, long ToUs, long Count);
}
