namespace Stressloop.Commissioning.Measuring;

/// <summary>How far each position sensor goes for one more MPa, dummy included, in stretches of load of which the first begins at 0.</summary>
internal sealed record GiveCurve(double[] UpToMpa, double[] MmPerMpa)
{
    /// <summary>Within a swing, the give may differ by this factor from that at its middle.</summary>
    private const double StraightEnough = 1.35;

    private const double LeastSwingShare = 0.06, LeastLoadShare = 0.08;

    /// <summary>Joints bed in at low loads, so the bins are narrowest there.</summary>
    private static readonly double[] BinEdges = [0.03, 0.055, 0.09, 0.135, 0.19, 0.26, 0.34, 0.43, 0.53, 0.64, 0.76, 0.88, 2];

    private static readonly double[] LoadShares = [0.8, 0.55, 0.3];

    /// <summary>The mean of loading and unloading, which takes friction and lags out.</summary>
    /// <exception cref="MeasurementException">The position does not rise with the load.</exception>
    public static GiveCurve From(ReadOnlySpan<(double StressMpa, double PositionMm, bool Rising)> samples, TestStand stand, double lowMpa)
    {
        var sums = new (double Stress, double Position, int Count)[BinEdges.Length, 2];
        int half = stand.Cycles(stand.SmoothingS) / 2;
        for (int i = half; i < samples.Length - half; i++)
        {
            double smooth = 0;
            foreach (var sample in samples.Slice(i - half, 2 * half))
                smooth += sample.StressMpa / (2 * half);
            if (smooth < lowMpa)
                continue;
            int bin = 0;
            while (bin < BinEdges.Length - 1 && smooth >= BinEdges[bin] * stand.TopMpa)
                bin++;
            ref var sum = ref sums[bin, samples[i].Rising ? 0 : 1];
            sum = (sum.Stress + smooth, sum.Position + samples[i].PositionMm, sum.Count + 1);
        }

        var points = Enumerable.Range(0, BinEdges.Length).Select(bin => (Up: sums[bin, 0], Down: sums[bin, 1]))
            .Where(bin => bin.Up.Count > 2 && bin.Down.Count > 2)
            .Select(bin => (
                Stress: ((bin.Up.Stress / bin.Up.Count) + (bin.Down.Stress / bin.Down.Count)) / 2,
                Position: ((bin.Up.Position / bin.Up.Count) + (bin.Down.Position / bin.Down.Count)) / 2))
            .ToList();
        double[] slopes = [.. points.Zip(points.Skip(1), (low, high) => (high.Position - low.Position) / (high.Stress - low.Stress))];
        double overall = slopes.Length < 4 ? 0 : (points[^1].Position - points[0].Position) / (points[^1].Stress - points[0].Stress);
        if (!(overall > 0.9 * stand.RigidMmPerMpa))
        {
            throw new MeasurementException(
                $"the ram went {overall / stand.RigidMmPerMpa:P0} of the way that the dummy alone must give under that load. Check its length, "
                + "area and modulus in [specimen], and the scales of position and force");
        }

        // Nothing is stiffer than the dummy alone, whatever the encoder's steps make of a narrow bin.
        return new GiveCurve([.. points[1..^1].Select(point => point.Stress), stand.TopMpa], [.. slopes.Select(slope => Math.Max(slope, stand.RigidMmPerMpa))]);
    }

    public double At(double stressMpa) => MmPerMpa[StretchAt(stressMpa)];

    /// <summary>
    /// The loads at which to measure the response, the highest first, each with the swing over which the machine stays nearly linear. That
    /// keeps them away from seating and backlash.
    /// </summary>
    public IReadOnlyList<(double LoadMpa, double SwingMpa)> Stations()
    {
        double top = UpToMpa[^1];
        var stations = LoadShares.Select(share => (LoadMpa: share * top, SwingMpa: SwingAt(share * top)))
            .Where(station => station.SwingMpa >= LeastSwingShare * top && At(station.LoadMpa) < 2 * MmPerMpa[..(StretchAt(station.LoadMpa) + 1)].Min())
            .ToList();
        return stations.Count > 0 ? stations : [(LoadShares[0] * top, LeastSwingShare * top)];
    }

    private int StretchAt(double stressMpa) => Math.Min(UpToMpa.Count(upTo => upTo < stressMpa), UpToMpa.Length - 1);

    private double SwingAt(double loadMpa)
    {
        int low = StretchAt(loadMpa), high = low;
        bool IsAlike(int stretch) => Math.Abs(Math.Log(MmPerMpa[stretch] / At(loadMpa))) < Math.Log(StraightEnough);
        while (low > 0 && IsAlike(low - 1))
            low--;
        while (high < UpToMpa.Length - 1 && IsAlike(high + 1))
            high++;
        return Math.Min(UpToMpa[high] - loadMpa, loadMpa - Math.Max(low > 0 ? UpToMpa[low - 1] : 0, LeastLoadShare * UpToMpa[^1]));
    }
}
