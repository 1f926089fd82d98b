namespace Stressloop.Fit.Reading;

/// <summary>Sorts the rows of one table into curves: by name, by nominal temperature and rate, and wherever a test starts again.</summary>
/// <param name="names">One for each row; all empty when the table has no such column.</param>
/// <param name="columns">Without gaps in any row that has a load.</param>
internal sealed class CurveSplitter(string[] names, IReadOnlyDictionary<Role, double[]> columns)
{
    private readonly double[] load = columns.GetValueOrDefault(Role.Stress) ?? columns[Role.Force];
    private readonly double[]? deformation = columns.GetValueOrDefault(Role.Strain) ?? columns.GetValueOrDefault(Role.Travel);
    private readonly double[]? time = columns.GetValueOrDefault(Role.Time);

    /// <summary>The row indices of each curve, in the order of the test.</summary>
    public List<int[]> Split(int[] rows)
    {
        var (temperature, rate) = (columns.GetValueOrDefault(Role.Temperature), columns.GetValueOrDefault(Role.Rate));
        List<int[]> GroupBy(double[]? first, double[]? second) =>
            [.. rows.GroupBy(row => (names[row], first?[row], second?[row])).Select(group => group.ToArray())];

        var groups = new[] { (temperature, rate), (temperature, null), (null, rate) }
            .Select(keys => GroupBy(keys.Item1, keys.Item2))
            .FirstOrDefault(candidate => AreWholeCurves(candidate, rows)) ?? GroupBy(null, null);
        return [.. groups.Select(InTestOrder).SelectMany(AtRestarts)];
    }

    private static double Span(double[] values, IEnumerable<int> rows) => rows.Max(row => values[row]) - rows.Min(row => values[row]);

    /// <summary>A measured temperature or rate changes along a curve, and would cut it into pieces that start late or go nowhere.</summary>
    private bool AreWholeCurves(List<int[]> groups, int[] rows)
    {
        if ((deformation ?? time) is not { } progress || groups.Count * Block.MinRows > rows.Length)
            return false;
        double span = Span(progress, rows), start = rows.Min(row => Math.Abs(progress[row]));
        return groups.TrueForAll(group => Span(progress, group) > 0.02 * span && group.Min(row => Math.Abs(progress[row])) < start
            + (0.25 * span));
    }

    private int[] InTestOrder(int[] rows)
    {
        if ((time ?? columns.GetValueOrDefault(Role.Strain)) is not { } progress)
            return rows;
        int falling = rows.Zip(rows.Skip(1)).Count(pair => Math.Abs(progress[pair.Second]) < Math.Abs(progress[pair.First]));
        return falling > 0.9 * (rows.Length - 1) ? [.. Enumerable.Reverse(rows)] : rows;
    }

    private IEnumerable<int[]> AtRestarts(int[] rows)
    {
        int[] cuts = [0, .. Restarts(rows), rows.Length];
        int start = 0;
        for (int piece = 1; piece < cuts.Length - 1; piece++)
        {
            // A ram that returns or a gauge that is taken off also jumps back, but no test follows.
            int[] before = rows[cuts[piece - 1]..cuts[piece]], after = rows[cuts[piece]..cuts[piece + 1]];
            bool moves = deformation is null || Span(deformation, after) > 0.05 * Span(deformation, before);
            if (after.Length >= Block.MinRows && moves && Span(load, after) > 0.05 * Span(load, before))
            {
                yield return rows[start..cuts[piece]];
                start = cuts[piece];
            }
        }

        yield return rows[start..];
    }

    private IEnumerable<int> Restarts(int[] rows)
    {
        double[][] clocks = [.. new[] { time, deformation }.OfType<double[]>()];
        double[] spans = [.. clocks.Select(clock => Span(clock, rows))];
        for (int at = 1, start = 0; at < rows.Length; at++)
        {
            for (int clock = 0; clock < clocks.Length; clock++)
            {
                double origin = clocks[clock][rows[start]];
                double was = Math.Abs(clocks[clock][rows[at - 1]] - origin), now = Math.Abs(clocks[clock][rows[at]] - origin);
                // Time never runs back by noise, and tests at different rates differ in length by orders of magnitude.
                double noise = clocks[clock] == time ? 0 : 0.1 * spans[clock];
                if (was > noise && now < 0.2 * was && at - start >= Block.MinRows)
                    yield return start = at;
            }
        }
    }
}
