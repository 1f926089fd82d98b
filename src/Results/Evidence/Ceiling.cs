using MathNet.Numerics;

namespace Stressloop.Results.Evidence;

/// <summary>
/// Finds a load cell at the end of its range. While the rams keep a rate, a metal's force rises, or passes smoothly through a peak. One that
/// rises, breaks off and stays level at its largest has been clipped.
/// </summary>
internal static class Ceiling
{
    private const int Pieces = 100, LeastRising = 6, LeastLevel = 2;

    // A corner must explain this many variances more than a smooth curve does.
    private const double Significance = 20, FinestShare = 1e-4;

    /// <param name="rows">Of one step.</param>
    /// <param name="strain">By row.</param>
    /// <param name="loadMpa">By row.</param>
    /// <param name="noiseMpa">Of the load.</param>
    /// <param name="widens">Whether the specimen does, so that even a metal that does not harden needs ever more force.</param>
    /// <returns>Where it stays level, and how steeply it had risen with the strain; null if it does not.</returns>
    public static (Rows Level, double MpaPerStrain)? Find(Rows rows, Func<int, double> strain, double[] loadMpa, double noiseMpa, bool widens)
    {
        var pieces = rows.Split(strain, (strain(rows.Last) - strain(rows.From)) / Pieces);
        double[] x = [.. pieces.Select(piece => piece.Mean(strain))], y = [.. pieces.Select(piece => piece.Mean(at => loadMpa[at]))];
        if (pieces.Count < LeastRising + LeastLevel || !(x[^1] > x[0]))
            return null;
        double topMpa = y.Max(), withinMpa = (noiseMpa * (1 + (2 * Trend.Coverage / Math.Sqrt((double)rows.Count / pieces.Count)))) + (FinestShare * topMpa);
        int end = Array.FindLastIndex(y, mpa => mpa >= topMpa - withinMpa) + 1, first = Array.FindIndex(y, mpa => mpa >= topMpa - withinMpa);
        int from = Math.Max(0, first - Math.Clamp(end - first, LeastRising, 2 * LeastRising));
        if (end - first < LeastLevel || end - from < LeastRising)
            return null;

        double Squares(int start, int stop, int order) => stop - start <= order + 1 ? 0 : Fit.PolynomialFunc(
            [.. x[start..stop].Select(each => each - x[start])], y[start..stop], order) is var curve
            ? Enumerable.Range(start, stop - start).Sum(at => Math.Pow(y[at] - curve(x[at] - x[start]), 2))
            : 0;
        double LevelSquares(int start) => y[start..end].Average() is var mean ? y[start..end].Sum(mpa => Math.Pow(mpa - mean, 2)) : 0;
        var (corner, squares) = Enumerable.Range(first, end - first - LeastLevel + 1)
            .Select(at => (at, Squares: Squares(from, at, 2) + LevelSquares(at))).MinBy(each => each.Squares);
        double variance = Math.Max(squares / (end - from - 4), Math.Pow(FinestShare * topMpa, 2) + (noiseMpa * noiseMpa * pieces.Count / rows.Count));

        // The peak of a tensile force is broad and lopsided, and takes a cubic.
        bool isLevelThroughout = widens && first < LeastRising && end - first > pieces.Count / 2;
        if (!isLevelThroughout && !(Squares(from, end, widens ? 2 : 3) - squares > Significance * variance))
            return null;

        // A metal that had only just yielded shows no slope of its own, and the growth of its area stands in.
        var rise = Trend.Of(Enumerable.Range(Math.Max(0, corner - LeastRising), Math.Min(corner, LeastRising)), at => x[at], at => y[at]);
        var level = new Rows(pieces[isLevelThroughout ? first : Math.Max(0, corner - 1)].From, pieces[end - 1].To);
        return (level, isLevelThroughout ? topMpa : Math.Max(0, rise.Slope));
    }
}
