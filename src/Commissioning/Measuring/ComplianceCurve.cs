namespace Stressloop.Commissioning.Measuring;

/// <summary>How far each position sensor goes for one more MPa, dummy included, in stretches of load of which the first begins at 0.</summary>
internal sealed record ComplianceCurve(double[] UpToMpa, double[] MmPerMpa)
{
    /// <summary>Within a swing, the compliance may differ by this factor from that at its middle.</summary>
    private const double StraightEnough = 1.35;

    private const double LeastSwingShare = 0.06, LeastLoadShare = 0.08;

    /// <summary>Backlash shows as at least this much extra travel within three fine bins, and as most of the travel there.</summary>
    private const double LeastSlackMm = 0.003, FineShare = 0.025;

    /// <summary>Joints bed in at low loads, so the bins are narrowest there. The figures are shares of the top load.</summary>
    private static readonly double[] BinEdges = [0.03, 0.055, 0.09, 0.135, 0.19, 0.26, 0.34, 0.43, 0.53, 0.64, 0.76, 0.88];

    /// <summary>The loads to measure at, each with those that stand in for it.</summary>
    private static readonly double[][] LoadShares = [[0.8, 0.92, 0.7], [0.55], [0.3]];

    /// <summary>The stretch in which the load lifts the ram through its backlash; null if there is none.</summary>
    public int? Slack { get; init; }

    /// <exception cref="MeasurementException">The position does not rise with the load.</exception>
    public static ComplianceCurve From(ReadOnlySpan<(double StressMpa, double PositionMm, bool Rising)> samples, TestStand stand, double lowMpa)
    {
        var smooth = Smoothed(samples, stand.Cycles(stand.SmoothingS)).FindAll(sample => sample.StressMpa >= lowMpa);
        double top = stand.TopMpa, fine = FineShare * top;
        double[] edges = [.. BinEdges.Select(share => share * top)];
        var slack = SlackIn(Points(smooth, [.. Enumerable.Range(1, (int)(1 / FineShare) - 1).Select(bin => bin * fine)]));
        if (slack is var (from, to))
        {
            // A narrow bin on each side puts all of the slack into one stretch.
            edges = [.. edges.Where(edge => edge < from - (2 * fine) || edge > to + (2 * fine)).Concat([from - fine, from, to + fine]).Order()];
            smooth.RemoveAll(sample => sample.StressMpa >= from && sample.StressMpa < to);
        }

        var points = Points(smooth, edges);
        double[] slopes = [.. points.Zip(points.Skip(1), (low, high) => (high.Position - low.Position) / (high.Stress - low.Stress))];
        int seated = Math.Max(0, points.Count - 4);
        double overall = slopes.Length < 4 ? 0 : (points[^1].Position - points[seated].Position) / (points[^1].Stress - points[seated].Stress);
        if (!(overall > 0.9 * stand.RigidMmPerMpa))
        {
            throw new MeasurementException(
                $"the ram went {overall / stand.RigidMmPerMpa:P0} of the way that the dummy alone must give under that load. Check its length, "
                + "area and modulus in [specimen], and the scales of position and force");
        }

        // Nothing is stiffer than the dummy alone, whatever the encoder's steps make of a narrow bin.
        var curve = new ComplianceCurve(
            [.. points[1..^1].Select(point => point.Stress), top], [.. slopes.Select(slope => Math.Max(slope, stand.RigidMmPerMpa))]);
        return curve with { Slack = slack is var (low, high) ? curve.StretchAt((low + high) / 2) : null };
    }

    public double At(double stressMpa) => MmPerMpa[StretchAt(stressMpa)];

    /// <summary>
    /// The loads at which to measure the response, the highest first, each with the swing over which the machine stays nearly linear. That
    /// keeps them away from seating and backlash.
    /// </summary>
    public IReadOnlyList<(double LoadMpa, double SwingMpa)> Stations()
    {
        double top = UpToMpa[^1];
        var stations = LoadShares
            .SelectMany(shares => shares.Select(share => (LoadMpa: share * top, SwingMpa: SwingAt(share * top)))
                .Where(station => station.SwingMpa >= LeastSwingShare * top && StretchAt(station.LoadMpa) != Slack).Take(1))
            .ToList();
        return stations.Count > 0 ? stations : [(LoadShares[0][0] * top, LeastSwingShare * top)];
    }

    /// <summary>The least compliance at this load or above.</summary>
    public double LeastFrom(double stressMpa) => MmPerMpa[StretchAt(stressMpa)..].Min();

    /// <summary>With the stress averaged about each sample, so that noise and hum do not decide its bin.</summary>
    private static List<(double StressMpa, double PositionMm, bool Rising)> Smoothed(
        ReadOnlySpan<(double StressMpa, double PositionMm, bool Rising)> samples, int width)
    {
        var smooth = new List<(double, double, bool)>();
        double sum = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            sum += samples[i].StressMpa - (i >= width ? samples[i - width].StressMpa : 0);
            if (i >= width)
                smooth.Add(samples[i - (width / 2)] with { StressMpa = sum / width });
        }

        return smooth;
    }

    /// <summary>One point for each bin: the mean of loading and unloading, which takes friction and lags out.</summary>
    private static List<(double Stress, double Position)> Points(List<(double StressMpa, double PositionMm, bool Rising)> samples, double[] edges) =>
    [
        .. samples.GroupBy(sample => Array.BinarySearch(edges, sample.StressMpa) is var found && found < 0 ? ~found : found + 1).OrderBy(bin => bin.Key)
            .Select(bin => bin.GroupBy(sample => sample.Rising).Where(way => way.Count() > 2).ToList())
            .Where(ways => ways.Count == 2)
            .Select(ways => (ways.Average(way => way.Average(sample => sample.StressMpa)), ways.Average(way => way.Average(sample => sample.PositionMm)))),
    ];

    /// <summary>Seating gets less with every step up, so travel beyond that of the steps below is slack.</summary>
    private static (double From, double To)? SlackIn(List<(double Stress, double Position)> points)
    {
        const int width = 3;
        double Slope(int from) => (points[from + width].Position - points[from].Position) / (points[from + width].Stress - points[from].Stress);
        return Enumerable.Range(width, Math.Max(0, points.Count - (2 * width)))
            .Select(i => (From: points[i].Stress, To: points[i + width].Stress, Slope: Slope(i), Before: Slope(i - width)))
            .Select(each => (each.From, each.To, ExtraMm: (each.Slope - each.Before) * (each.To - each.From), Stands: each.Slope > 1.7 * each.Before))
            .Where(each => each.Stands && each.ExtraMm > LeastSlackMm)
            .OrderByDescending(each => each.ExtraMm)
            .Select(each => ((double, double)?)(each.From, each.To))
            .FirstOrDefault();
    }

    private int StretchAt(double stressMpa) => Math.Min(UpToMpa.Count(upTo => upTo < stressMpa), UpToMpa.Length - 1);

    private double SwingAt(double loadMpa)
    {
        int low = StretchAt(loadMpa), high = low;
        bool IsAlike(int stretch) => stretch != Slack && Math.Abs(Math.Log(MmPerMpa[stretch] / At(loadMpa))) < Math.Log(StraightEnough);
        while (low > 0 && IsAlike(low - 1))
            low--;
        while (high < UpToMpa.Length - 1 && IsAlike(high + 1))
            high++;
        return Math.Min(UpToMpa[high] - loadMpa, loadMpa - Math.Max(low > 0 ? UpToMpa[low - 1] : 0, LeastLoadShare * UpToMpa[^1]));
    }
}
