using MathNet.Numerics.Statistics;

namespace Stressloop.Fit.Reading;

/// <summary>Measures of a channel that a few bad rows do not change.</summary>
internal static class Signal
{
    private const int MaxSettlingRows = 25;
    private const int SampleRows = 1000;

    /// <summary>How many rows at the start of a record may be unsettled.</summary>
    public static int SettlingRows(int rows) => Math.Min(MaxSettlingRows, rows / 4);

    /// <summary>Evenly spread rows, few enough to sort.</summary>
    public static IEnumerable<int> Sample(int rows)
    {
        int count = Math.Min(rows, SampleRows);
        return Enumerable.Range(0, count).Select(at => (int)((long)at * rows / count));
    }

    /// <summary>The standard deviation of white noise, from the median of the second differences.</summary>
    public static double Noise(double[] values) => values.Length < 8
        ? 0
        : Sample(values.Length - 2).Select(row => Math.Abs(values[row] - (2 * values[row + 1]) + values[row + 2])).Median() / 1.65;

    /// <summary>The span of the values that hold for three rows.</summary>
    public static double Span(ReadOnlySpan<double> values)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        for (int row = 2; row < values.Length; row++)
        {
            low = Math.Min(low, Math.Max(values[row], Math.Max(values[row - 1], values[row - 2])));
            high = Math.Max(high, Math.Min(values[row], Math.Min(values[row - 1], values[row - 2])));
        }

        return Math.Max(0, high - low);
    }

    /// <summary>Draws a straight line across each gap, and holds the ends. False if there is no value at all.</summary>
    public static bool Bridge(double[] values)
    {
        int before = -1;
        for (int row = 0; row < values.Length; row++)
        {
            if (!double.IsFinite(values[row]))
                continue;
            for (int gap = before + 1; gap < row; gap++)
                values[gap] = before < 0 ? values[row] : double.Lerp(values[before], values[row], (gap - before) / (double)(row - before));
            before = row;
        }

        if (before >= 0)
            values.AsSpan(before).Fill(values[before]);
        return before >= 0;
    }
}
