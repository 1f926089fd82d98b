using MathNet.Numerics;
using Stressloop.Fit.Reading;

namespace Stressloop.Fit.Curves;

/// <summary>An extensometer is often taken off after yield. Its channel then freezes or jumps, while the machine's travel goes on under load.</summary>
/// <param name="Row">The last row in which the gauge was on the specimen.</param>
/// <param name="Travel">The column that goes on.</param>
internal sealed record GaugeRemoval(int Row, Column Travel)
{
    /// <summary>Null if the gauge stays on, or if there is no travel to show otherwise.</summary>
    public static GaugeRemoval? Find(TestRecord record)
    {
        if (record.Deformation is not { } gauge || record.Load.Values.Max() <= 0)
            return null;
        int rank = gauge.Role == Role.Strain ? int.MaxValue : gauge.Heading.Meaning?.Rank ?? int.MaxValue;
        var travels = record.Travels.Where(travel => travel.Heading.Meaning!.Value.Rank < rank).ToList();
        var found = travels.ConvertAll(travel => Find(record.Load.Values, gauge.Values, travel));

        // A travel that stops with the gauge shows that the specimen did.
        return found.Contains(null) ? null : found.FirstOrDefault();
    }

    /// <summary>
    /// How much the gauge moved for each mm of travel just before it came off. Null unless the specimen was flowing by then, since the
    /// machine's own stretch would spoil it.
    /// </summary>
    public double? Ratio(double[] gauge, double[] load)
    {
        int start = Array.FindLastIndex(load, Row, value => value < 0.8 * load[Row]) + 1;
        double from = Math.Max(gauge[start], double.Lerp(gauge[start], gauge[Row], 0.5));
        int first = Array.FindIndex(gauge, start, value => value >= from);
        int unloaded = Math.Max(0, Array.FindLastIndex(load, Row, value => value < 0.1 * load[Row]));
        double share = (gauge[Row] - gauge[first]) / (gauge[Row] - gauge[unloaded]);
        if (Row - first < 2 || !(share > 2 * (load[Row] - load[first]) / load[Row]) || share < 0.2)
            return null;
        double slope = MathNet.Numerics.Fit.Line(Travel.Values[first..(Row + 1)], gauge[first..(Row + 1)]).B;
        return slope > 0 && slope.IsFinite() ? slope : null;
    }

    public double[] Continue(double[] gauge, double ratio) =>
        [.. gauge.Select((value, row) => row <= Row ? value : gauge[Row] + (ratio * (Travel.Values[row] - Travel.Values[Row])))];

    private static GaugeRemoval? Find(double[] load, double[] gauge, Column witness)
    {
        double[] travel = witness.Values;
        double peak = load.Max();
        int first = Array.FindIndex(load, value => value >= 0.3 * peak), last = Array.FindLastIndex(load, value => value >= 0.5 * peak);
        int end = Array.IndexOf(travel, travel[first..(last + 1)].Max(), first);
        double length = travel[end] - travel[first];
        if (end - first < 2 * Block.MinRows || length <= 0)
            return null;

        double[] loaded = gauge[first..(end + 1)];
        double top = loaded.Max(), blur = Math.Max(5 * Signal.Noise(loaded), 0.005 * (top - gauge[first]));
        int row = Array.FindIndex(gauge, first, value => value >= top - blur);
        row = Math.Min(row, FirstJump(gauge, travel, first, end, blur) ?? row);
        return travel[end] - travel[row] > 0.1 * length && end - row >= Block.MinRows ? new GaugeRemoval(row, witness) : null;
    }

    /// <summary>The row after which the gauge falls back, or leaps as to the end of its range, by far more than the travel explains.</summary>
    private static int? FirstJump(double[] gauge, double[] travel, int first, int end, double blur)
    {
        for (int row = first + Block.MinRows; row < end; row++)
        {
            double moved = gauge[row] - gauge[first], step = gauge[row + 1] - gauge[row];
            double explained = Math.Abs((travel[row + 1] - travel[row]) * moved / (travel[row] - travel[first]));
            bool stays = gauge[end] - gauge[row + 1] < 0.5 * Math.Abs(step);
            if (Math.Abs(step) > Math.Max(0.2 * moved, blur) && Math.Abs(step) > 20 * explained && (stays || step < 0))
                return row;
        }

        return null;
    }
}
