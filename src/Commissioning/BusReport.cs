using MathNet.Numerics.Statistics;
using Stressloop.Hal.EtherCat.Drivers;

namespace Stressloop.Commissioning;

public sealed record ProbedObject(string Address, int Bits, string Direction, string Name);

public sealed record ProbedSlave(
    int Position, string Name, string Product, SlaveKind Kind, uint Vendor, uint ProductCode, uint Revision, uint Serial, bool HasClock,
    int ReceiveErrors, int LostLinks, IReadOnlyList<ProbedObject> Objects, string? Problem);

/// <summary>What <c>probe --ethercat</c> has found.</summary>
/// <param name="Interface">The network interface.</param>
/// <param name="Devices">Every slave, in the order of the line.</param>
/// <param name="Frames">That were timed.</param>
/// <param name="LostFrames">Of those.</param>
/// <param name="RoundTripUs">Of the rest.</param>
public sealed record BusReport(string Interface, IReadOnlyList<ProbedSlave> Devices, int Frames, int LostFrames, RoundTrip RoundTripUs)
{
    private const int Width = 120;
    private const string Indent = "         ";

    /// <summary>The shortest period into which nearly every round trip fits, with room for the cycle's own work.</summary>
    public double LeastPeriodUs => 50 * Math.Ceiling(1.25 * RoundTripUs.P99 / 50);

    public static BusReport Of(string adapter, BusSurvey survey)
    {
        double[] times = survey.RoundTripsUs.Count > 0 ? [.. survey.RoundTripsUs] : [double.NaN];
        var slaves = survey.Slaves.Select(slave => new ProbedSlave(
            slave.Position, slave.Name, slave.Product, slave.Kind, slave.Vendor, slave.ProductCode, slave.Revision, slave.Serial, slave.HasClock,
            slave.ReceiveErrors, slave.LostLinks,
            [.. slave.Objects.Select(each => new ProbedObject($"{each.Address}", each.Bits, each.IsOutput ? "output" : "input", each.Name))],
            slave.Problem));
        return new BusReport(
            adapter, [.. slaves], survey.RoundTripsUs.Count + survey.LostFrames, survey.LostFrames,
            new RoundTrip(times.Median(), times.Percentile(99), times.Max()));
    }

    public string Describe() =>
        $"position slave\n{string.Join('\n', Devices.SelectMany(Lines))}\n\n"
        + $"Round trip of one frame: median {RoundTripUs.P50:0} µs, p99 {RoundTripUs.P99:0} µs, longest {RoundTripUs.Max:0} µs; "
        + $"{LostFrames} of {Frames} were lost.\nThat allows a `control.period_us` of {LeastPeriodUs} or more.";

    private static IEnumerable<string> Lines(ProbedSlave slave)
    {
        yield return $"{slave.Position,8} {(slave.Name.Length > 0 ? slave.Name : "(no name)")}  "
            + $"[vendor 0x{slave.Vendor:X}, product 0x{slave.ProductCode:X8}, revision 0x{slave.Revision:X8}]";
        if (slave.Problem is not null)
            yield return $"{Indent}CANNOT BE USED: {slave.Problem}";
        if (slave.ReceiveErrors + slave.LostLinks > 0)
            yield return $"{Indent}Since it was switched on: {slave.ReceiveErrors} damaged frames, {slave.LostLinks} lost links. Check its cables.";
        foreach (var group in slave.Objects.GroupBy(each => (each.Direction, each.Bits)).OrderBy(group => (group.Key.Direction, -group.Key.Bits)))
        {
            string line = $"{Indent}{$"{group.Key.Direction}s of {group.Key.Bits} bit{(group.Key.Bits == 1 ? "" : "s")}:",-20}";
            int margin = line.Length;
            foreach (string entry in group.Select(each => each.Name.Length > 0 ? $"{each.Address} ({each.Name})" : each.Address))
            {
                if (line.Length > margin && line.Length + entry.Length >= Width)
                {
                    yield return line;
                    line = new string(' ', margin);
                }

                line += $" {entry}";
            }

            yield return line;
        }
    }
}
