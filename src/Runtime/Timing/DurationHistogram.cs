using HdrHistogram;

namespace Stressloop.Runtime.Timing;

/// <summary>A spread of durations, in microseconds.</summary>
public readonly record struct Percentiles(double P50, double P99, double P999, double Max);

/// <summary>Durations to three digits, in fixed memory. One thread records and any may read; neither allocates.</summary>
public sealed class DurationHistogram
{
    private const long LongestNs = 60_000_000_000;

    private readonly LongHistogram histogram = new(LongestNs, 3);
    private long maxNs;

    // Touches every page now, so that a rare long duration does not add a page fault to itself.
    public DurationHistogram() => histogram.Reset();

    public Percentiles Percentiles => new(At(50), At(99), At(99.9), maxNs / 1e3);

    public void Record(long ns)
    {
        histogram.RecordValue(Math.Clamp(ns, 0, LongestNs));
        maxNs = Math.Max(maxNs, ns);
    }

    /// <summary>
    /// How many durations were from <paramref name="fromNs"/> up to, but not including, <paramref name="toNs"/>. It allocates.
    /// </summary>
    public long CountBetween(long fromNs, long toNs) =>
        histogram.RecordedValues()
            .Where(bin => bin.ValueIteratedTo >= fromNs && bin.ValueIteratedTo < toNs)
            .Sum(bin => bin.CountAtValueIteratedTo);

    private double At(double percent) => histogram.TotalCount == 0 ? 0 : Math.Min(histogram.GetValueAtPercentile(percent), maxNs) / 1e3;
}
