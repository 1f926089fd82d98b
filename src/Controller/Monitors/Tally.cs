using Stressloop.Hal;

namespace Stressloop.Controller.Monitors;

/// <summary>The mean and the scatter of some readings, without the one that lies furthest out, which may be a spike.</summary>
internal struct Tally
{
    private const int LeastToTrim = 3;

    private Entry sum, lowest, highest;
    private double squares;

    public int Count { get; private set; }

    /// <summary>At each end.</summary>
    public readonly Ends MeanMpa => 1.0 / Kept * (sum.Ends - Outlier.Ends);

    /// <summary>Of the driven ends' mean.</summary>
    public readonly double Variance
    {
        get
        {
            double outlier = Outlier.Mpa, kept = sum.Mpa - outlier;
            return Math.Max(0, squares - (outlier * outlier) - (kept * kept / Kept)) / Math.Max(1, Kept - 1);
        }
    }

    private readonly int Kept => Count < LeastToTrim ? Count : Count - 1;

    private readonly Entry Outlier => Count < LeastToTrim ? default : highest.Mpa + lowest.Mpa > 2 * sum.Mpa / Count ? highest : lowest;

    public void Add(Ends readingMpa, DrivenEnds driven)
    {
        var entry = new Entry(readingMpa, driven.Mean(readingMpa));
        lowest = Count == 0 || entry.Mpa < lowest.Mpa ? entry : lowest;
        highest = Count == 0 || entry.Mpa > highest.Mpa ? entry : highest;
        sum = new Entry(sum.Ends + entry.Ends, sum.Mpa + entry.Mpa);
        squares += entry.Mpa * entry.Mpa;
        Count++;
    }

    private readonly record struct Entry(Ends Ends, double Mpa);
}
