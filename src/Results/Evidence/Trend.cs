namespace Stressloop.Results.Evidence;

/// <summary>The least-squares line through some rows.</summary>
/// <param name="Count">How many.</param>
/// <param name="MeanX">Where the line is best known.</param>
/// <param name="MeanY">Its value there.</param>
/// <param name="Slope">0 if the rows do not show one.</param>
/// <param name="Spread">Σ (x − mean)², by which the slope is known.</param>
/// <param name="Scatter">The standard deviation about the line.</param>
internal readonly record struct Trend(int Count, double MeanX, double MeanY, double Slope, double Spread, double Scatter)
{
    /// <summary>A bound is this many standard errors.</summary>
    public const double Coverage = 3;

    public double MeanBound => Coverage * Scatter / Math.Sqrt(Count);

    public double SlopeBound => Spread > 0 ? Coverage * Scatter / Math.Sqrt(Spread) : double.PositiveInfinity;

    public static Trend Of(IEnumerable<int> rows, Func<int, double> x, Func<int, double> y)
    {
        double count = 0, meanX = 0, meanY = 0, xx = 0, xy = 0, yy = 0;
        foreach (int at in rows)
        {
            double nowX = x(at), nowY = y(at), dx = nowX - meanX, dy = nowY - meanY;
            count++;
            (meanX, meanY) = (meanX + (dx / count), meanY + (dy / count));
            (xx, xy, yy) = (xx + (dx * (nowX - meanX)), xy + (dx * (nowY - meanY)), yy + (dy * (nowY - meanY)));
        }

        double slope = xx > 0 ? xy / xx : 0;
        return new Trend((int)count, meanX, meanY, slope, xx, Math.Sqrt(Math.Max(0, yy - (slope * xy)) / Math.Max(1, count - 2)));
    }

    public double At(double x) => MeanY + (Slope * (x - MeanX));
}
