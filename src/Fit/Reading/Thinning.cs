namespace Stressloop.Fit.Reading;

/// <summary>Picks the rows that stand for a very long record, so that the work on a file's curves does not grow with its size.</summary>
internal static class Thinning
{
    private const int RowsPerFile = 50_000, LeastRowsPerCurve = 200;

    /// <summary>Evenly spaced rows, the peak, and every row by which load or deformation has moved far, since a hit may be short.</summary>
    /// <param name="rows">The curve's rows.</param>
    /// <param name="shareOfFile">How much of the file they are.</param>
    /// <param name="load">By row.</param>
    /// <param name="deformation">By row.</param>
    public static int[] Pick(ArraySegment<int> rows, double shareOfFile, double[] load, double[] deformation)
    {
        int budget = Math.Max(LeastRowsPerCurve, (int)(shareOfFile * RowsPerFile));
        if (rows.Count <= budget)
            return [.. rows];
        int stride = 1 + (rows.Count / budget), settling = Signal.SettlingRows(rows.Count);
        int peak = rows[settling..].MaxBy(row => Math.Abs(load[row]));
        double loadSpan = CurveSplitter.Span(load, rows), deformationSpan = CurveSplitter.Span(deformation, rows);
        var picked = new List<int>();
        for (double far = 0.01; ; far *= 2)
        {
            picked.Clear();
            for (int at = 0; at < rows.Count && picked.Count <= 2 * budget; at++)
            {
                int row = rows[at];
                if (at < settling || at % stride == 0 || at == rows.Count - 1 || row == peak
                    || Math.Abs(load[row] - load[picked[^1]]) > far * loadSpan
                    || Math.Abs(deformation[row] - deformation[picked[^1]]) > far * deformationSpan)
                {
                    picked.Add(row);
                }
            }

            if (picked.Count <= 2 * budget)
                return [.. picked];
        }
    }
}
