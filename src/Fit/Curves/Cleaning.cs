using MathNet.Numerics.Statistics;
using Stressloop.Fit.Reading;

namespace Stressloop.Fit.Curves;

/// <summary>A record without spikes and unsettled first rows, whose loads and deformations are positive when loading.</summary>
/// <param name="Record">What is left.</param>
/// <param name="LoadSign">The sign of the load in the file.</param>
/// <param name="Unsettled">How many first rows were left out.</param>
internal sealed record CleanRecord(TestRecord Record, int LoadSign, int Unsettled);

/// <summary>Takes out the rows in which a channel cannot have shown what the specimen did.</summary>
internal static class Cleaning
{
    private const int WidestSpike = 2;

    // The least height, as a share of the channel's span. A load may be serrated; a deformation never is.
    private const double LoadSpike = 0.1, DeformationSpike = 0.01;

    public static CleanRecord Clean(TestRecord record, Findings findings)
    {
        HashSet<int> spikes = [.. Spikes(record.Load.Values, LoadSpike), .. Spikes(record.Deformation?.Values ?? [], DeformationSpike)];
        if (spikes.Count > 0)
        {
            findings.Notes.Add($"left out {spikes.Count} row(s) with a spike, the first being row {spikes.Min() + 1}");
            record = record.Map(channel => [.. channel.Values.Where((_, row) => !spikes.Contains(row))]);
        }

        record = record with { Witnesses = [.. record.Witnesses.Select(WithoutSpikes)] };
        int loadSign = LoadSign(record.Load.Values);
        double[] load = Signed(record.Load.Values, loadSign);
        int unsettled = UnsettledLoad(load);
        double peak = load[unsettled..].Max();
        record = record.Map(channel => Signed(channel.Values, channel.Role switch
        {
            Role.Stress or Role.Force => channel.Values.Where((_, row) => load[row] >= peak / 2).Sum(value => Math.Sign(value)) < 0 ? -1 : 1,
            Role.Strain or Role.Travel => Direction(channel.Values[unsettled..], load[unsettled..]),
            _ => 1,
        }));
        if (record.Deformation is { } deformation)
            unsettled = UnsettledDeformation(deformation, load, unsettled);
        if (unsettled > 0)
            findings.Notes.Add($"left out the first {unsettled} row(s), in which a channel had not settled");
        return new CleanRecord(record.Map(channel => channel.Values[unsettled..]), loadSign, unsettled);
    }

    private static Column WithoutSpikes(Column witness)
    {
        double[] values = [.. witness.Values];
        foreach (int row in Spikes(witness.Values, LoadSpike))
            values[row] = double.NaN;
        Signal.Bridge(values);
        return witness with { Values = values };
    }

    private static double[] Signed(double[] values, int sign) => sign > 0 ? values : Array.ConvertAll(values, value => -value);

    /// <summary>One or two rows that leave a smooth channel by much, after which it is back. The last row counts if it leaves by very much.</summary>
    private static IEnumerable<int> Spikes(double[] x, double leastShare)
    {
        if (x.Length < 10)
            yield break;
        double span = Signal.Span(x.AsSpan(Signal.SettlingRows(x.Length))), least = Math.Max(leastShare * span, 10 * Signal.Noise(x));
        for (int row = 2; row < x.Length - 2; row++)
        {
            for (int width = 1; width <= WidestSpike && row + width + 1 < x.Length; width++)
            {
                int after = row + width;
                double away = x[row] - x[row - 1], back = x[after - 1] - x[after];
                double around = Math.Max(Math.Abs(x[row - 1] - x[row - 2]), Math.Abs(x[after + 1] - x[after]));
                double height = Math.Min(Math.Abs(away), Math.Abs(back));
                if (away * back <= 0 || height <= Math.Max(least, 4 * around) || Math.Abs(x[after] - x[row - 1]) > height / 2)
                    continue;
                for (; row < after; row++)
                    yield return row;
                break;
            }
        }

        if (span > 0 && Math.Abs(x[^1]) - x.SkipLast(1).Skip(Signal.SettlingRows(x.Length)).Max(Math.Abs) > 2 * span)
            yield return x.Length - 1;
    }

    private static int LoadSign(double[] load)
    {
        double[] settled = load[Signal.SettlingRows(load.Length)..];
        double[] telling = settled.Max(Math.Abs) > 8 * Signal.Noise(settled) ? settled : load;
        return -telling.Min() > telling.Max() ? -1 : 1;
    }

    /// <summary>The way in which the channel passes more levels, one after the other, while the specimen is loaded. A jump passes only one.</summary>
    private static int Direction(double[] x, double[] load)
    {
        double peak = load.Max();
        int first = Array.FindIndex(load, value => value >= 0.1 * peak), last = Array.FindLastIndex(load, value => value >= 0.5 * peak);
        double[] loaded = peak > 0 && last - first >= Block.MinRows ? x[first..(last + 1)] : x;
        double level = Math.Max(4 * Signal.Noise(loaded), Signal.Span(loaded) / 1000);
        int Levels(int sign)
        {
            // The longest rising subsequence: the lowest end that a chain of each length can have.
            var ends = new List<double>();
            foreach (double value in loaded.Select(value => level > 0 ? Math.Floor(sign * value / level) : sign * value))
            {
                int place = ends.BinarySearch(value);
                if (~place == ends.Count)
                    ends.Add(value);
                else if (place < 0)
                    ends[~place] = value;
            }

            return ends.Count;
        }

        int lead = Levels(1) - Levels(-1);
        return lead != 0 ? Math.Sign(lead) : loaded[^1] < loaded[0] ? -1 : 1;
    }

    /// <summary>A load that starts high and collapses, or that starts far below zero.</summary>
    private static int UnsettledLoad(double[] load)
    {
        int most = Signal.SettlingRows(load.Length), count = 0;
        double peak = load[most..].Max();
        if (peak <= 8 * Signal.Noise(load))
            return 0;
        for (int row = 0; row < most; row++)
        {
            double fall = load[row] - load[row + 1];
            bool neverRose = load[row] - Math.Abs(load[0]) < fall / 2;
            bool collapses = neverRose && fall > (count == row && row > 0 ? 0.03 : 0.15) * peak;
            bool reversed = load[row] < -0.1 * peak && load[most] > -0.1 * peak && count == row;
            if (collapses || reversed)
                count = row + 1;
        }

        return count;
    }

    /// <summary>A deformation that starts ahead and falls back, or starts behind and leaps to its zero with no load to drive it.</summary>
    private static int UnsettledDeformation(Column channel, double[] load, int from)
    {
        double[] x = channel.Values;
        int most = Signal.SettlingRows(x.Length), count = from;
        double span = x[most..].Max() - x[(most / 2)..].Min(), peak = load[most..].Max();
        double noise = 6 * Signal.Noise(x), least = Math.Max(0.01 * span, noise), advanced = 0;
        int advances = 0;
        for (int row = from; row < most; row++)
        {
            double step = x[row + 1] - x[row];
            double usual = Enumerable.Range(row + 1, Math.Min(9, x.Length - row - 2)).Select(next => Math.Abs(x[next + 1] - x[next])).Median();
            double rise = load[row + 1] - load[row], nextRise = load[row + 2] - load[row + 1];
            bool yieldsNext = nextRise < 0.03 * peak || step / rise < 2 * (x[row + 2] - x[row + 1]) / nextRise;
            bool driven = rise > 0.1 * peak && yieldsNext && step < 0.5 * span && !(channel.Role == Role.Strain && x[row] < -least);
            bool leaps = step > Math.Max(least, (count == row && row > 0 ? 2 : 4) * usual) && !driven;
            bool testBegan = advances >= 2 * Block.MinRows || (advances >= Block.MinRows && advanced > Math.Max(least, Math.Abs(step) / 5));
            if (count == row && row >= 2 && Math.Abs(step) > noise && DiesAway(x[row - 1] - x[row - 2], x[row] - x[row - 1], step))
                count++;
            else if (!testBegan && (step < -least || (leaps && advanced < step / 5)))
                (count, advances, advanced) = (row + 1, 0, 0);
            else if (step > noise)
                (advances, advanced) = (advances + 1, advanced + step);
        }

        return count;
    }

    /// <summary>Whether three steps shrink by about the same factor, as those of a filter that settles.</summary>
    private static bool DiesAway(double first, double second, double third) =>
        second / first is > 0.15 and < 0.8 and var ratio && third / second > ratio / 2 && third / second < Math.Min(0.9, 2 * ratio);
}
