using MathNet.Numerics;

namespace Stressloop.Results.Evidence;

/// <summary>
/// Finds a load cell at the end of its range. While the rams keep a rate, a metal's force rises, falls, or passes smoothly from one to the other.
/// One that rises, breaks off and stays level has been clipped. So may have one that ends level while the specimen widens: the metal would
/// have to soften exactly as fast as its area grows.
/// </summary>
internal sealed class Ceiling
{
    private const int Pieces = 100, LeastRising = 6, LeastLevel = 2;

    // A corner must explain this many variances more than a smooth curve does, and a slope or a bend this many more than a level.
    private const double CornerSignificance = 20, ShapeSignificance = 12, FinestShare = 1e-4;

    private const double LevelStrain = 0.025, RisingDeviations = 2;

    // A force is mostly largest at the end, where a clipping is thus likeliest and has the least time to show. This share of the evidence will do.
    private const double ShareAtTheEnd = 0.5;

    // A zero that shifts may lift a later reading this far above the ceiling.
    private const double NearTheTop = 0.02;

    private readonly List<Rows> pieces;
    private readonly double[] x, y;
    private readonly double variance;
    private readonly bool widens;

    private Ceiling(Rows rows, Func<int, double> strain, double[] loadMpa, double noiseMpa, bool widens)
    {
        pieces = rows.Split(strain, (strain(rows.Last) - strain(rows.From)) / Pieces);
        (x, y) = ([.. pieces.Select(piece => piece.Mean(strain))], [.. pieces.Select(piece => piece.Mean(at => loadMpa[at]))]);
        (variance, this.widens) = (Math.Pow(FinestShare * y.Max(), 2) + (noiseMpa * noiseMpa * pieces.Count / rows.Count), widens);
    }

    /// <param name="rows">Of one step.</param>
    /// <param name="strain">By row.</param>
    /// <param name="loadMpa">By row.</param>
    /// <param name="noiseMpa">Of the load.</param>
    /// <param name="widens">Whether the specimen does, so that even a metal that does not harden needs ever more force.</param>
    /// <param name="laterMpa">A load that a later hit has read.</param>
    /// <returns>Each stretch in which it stays level, and how steeply it may have gone on rising with the strain.</returns>
    public static IEnumerable<(Rows Level, double MpaPerStrain)> Find(
        Rows rows, Func<int, double> strain, double[] loadMpa, double noiseMpa, bool widens, double laterMpa) =>
        new Ceiling(rows, strain, loadMpa, noiseMpa, widens).Find(laterMpa);

    private IEnumerable<(Rows Level, double MpaPerStrain)> Find(double laterMpa)
    {
        if (pieces.Count < LeastRising + LeastLevel || !(x[^1] > x[0]))
            yield break;
        foreach (var level in LevelsIn(new Rows(0, pieces.Count)))
        {
            double levelMpa = level.Mean(at => y[at]);

            // Noise may lift the very last piece out of a level.
            bool isLast = level.To >= pieces.Count - 1;

            // No reading passes a ceiling. In tension only the top counts, since a yield plateau is level too.
            if (levelMpa < (1 - NearTheTop) * Math.Max(laterMpa, y[(widens ? level.From : 0)..].Max()))
                continue;
            bool endsLevel = widens && isLast && x[level.Last] - x[level.From] >= LevelStrain;
            var own = TrendOf(level.From, level.To);
            double deviation = Math.Sqrt(variance / own.Spread);
            bool stillRises = own.Slope > RisingDeviations * deviation;
            Rows From(int piece) => new(pieces[Math.Max(0, piece - 1)].From, pieces[level.Last].To);

            // A force that had come to rest shows no slope of its own, and the growth of the area stands in.
            if ((endsLevel && !stillRises ? level.From : CornerOf(level, isLast)) is { } corner)
                yield return (From(corner), Math.Max(widens ? levelMpa : 0, TrendOf(corner - LeastRising, corner).Slope));

            // In few and noisy rows, one that still rises passes for level. Only what it has lost of its slope can then be a clipping's.
            double lost = TrendOf(level.From - Math.Max(LeastRising, level.Count), level.From).Slope - own.Slope - deviation;
            if (endsLevel && stillRises && lost > 0)
                yield return (From(level.From), lost);
        }
    }

    private Trend TrendOf(int from, int to) => Trend.Of(new Rows(Math.Max(0, from), to).Each, at => x[at], at => y[at]);

    /// <summary>The longest stretch that noise alone explains, and likewise on either side of it.</summary>
    private IEnumerable<Rows> LevelsIn(Rows some)
    {
        for (int count = some.Count; count >= LeastLevel; count--)
        {
            var levels = new Rows(some.From, some.To - count + 1).Each.Select(from => new Rows(from, from + count)).Where(IsLevel).ToList();
            if (levels.Count > 0 && levels.MinBy(each => Squares(each, 0)) is var level)
                return [.. LevelsIn(some with { To = level.From }), level, .. LevelsIn(some with { From = level.To })];
        }

        return [];
    }

    private bool IsLevel(Rows some) => Squares(some, 0) is var squares
        && squares <= variance * (some.Count + ShapeSignificance + (Trend.Coverage * Math.Sqrt(2 * some.Count)))
        && squares - Squares(some, 2) <= variance * ShapeSignificance;

    private int? CornerOf(Rows level, bool isLast)
    {
        var window = level with { From = Math.Max(0, level.From - (2 * LeastRising)) };
        if (window.Count < LeastRising)
            return null;
        var (corner, squares) = new Rows(level.From, level.To - LeastLevel + 1).Each
            .Select(at => (at, Squares: Squares(window with { To = at }, 2) + Squares(window with { From = at }, 0))).MinBy(each => each.Squares);

        // A peak is broad and lopsided, and takes a cubic.
        double smooth = Squares(window, widens && isLast ? 2 : 3);
        double needed = (isLast ? ShareAtTheEnd : 1) * CornerSignificance * Math.Max(variance, squares / (window.Count - 4));
        return smooth - squares > needed ? corner : null;
    }

    /// <summary>The sum of squares about the best polynomial.</summary>
    private double Squares(Rows some, int order)
    {
        if (some.Count <= order + 1)
            return 0;
        double meanMpa = some.Mean(at => y[at]);
        var curve = order == 0 ? _ => meanMpa : Fit.PolynomialFunc([.. some.Each.Select(at => x[at] - x[some.From])], y[some.From..some.To], order);
        return some.Each.Sum(at => Math.Pow(y[at] - curve(x[at] - x[some.From]), 2));
    }
}
