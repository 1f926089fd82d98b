namespace Stressloop.Hal.Devices;

/// <summary>What the devices take of each cycle, and how long a sample takes to become a command at the drive.</summary>
/// <param name="BusyS">Reading and writing all devices.</param>
/// <param name="LatencyS">That, and the age that a reading already has.</param>
/// <param name="Parts">Each device's share, in words.</param>
public sealed record BusBudget(double BusyS, double LatencyS, IReadOnlyList<string> Parts)
{
    /// <summary>The part of a cycle that <c>delay_cycles = 0</c> stands for, since no bus takes no time.</summary>
    public const double NegligibleCycles = 0.25;

    /// <summary>
    /// From the time on the wire and, if <paramref name="measuredReadS"/> is given, the devices' time to answer. Writes are never tried
    /// out; each is taken to be answered as quickly as a read.
    /// </summary>
    public static BusBudget Of(DeviceRig rig, double periodS, double measuredReadS = 0)
    {
        var loads = rig.Loads.ToList();
        // With nothing written, a reading that would have come with the write has been fetched by a request of its own.
        int measuredReads = loads.Sum(each => each.Load.ReadRequests + (each.Load.ReadsAhead ? 1 : 0));
        double wireS = loads.Sum(each => each.Load.ReadS + (each.Load.ReadsAhead ? each.Load.WriteS / each.Load.WriteRequests : 0));
        double answerS = Math.Max(0, measuredReadS - wireS) / Math.Max(1, measuredReads);
        double BusyOf(BusLoad load) => load.ReadS + load.WriteS + (answerS * (load.ReadRequests + load.WriteRequests));

        double busyS = loads.Sum(each => BusyOf(each.Load)) + (measuredReads == 0 ? answerS : 0);
        double ageS = loads.Select(each => each.Load.ReadsAhead ? periodS - (BusyOf(each.Load) / 2) : each.Load.AgeS).Append(0).Max();
        return new BusBudget(busyS, busyS + ageS, [.. loads.Select(each =>
            $"{each.Device} {Ms(BusyOf(each.Load))}" + (each.Load.AgeS > 0
                ? $", readings up to {Ms(each.Load.AgeS)} old"
                : each.Load.ReadsAhead ? ", read a cycle ahead" : ""))]);
    }

    /// <summary>Times up to <paramref name="count"/> good reads within about a second, and returns the times in ascending order.</summary>
    public static double[] TimeReads(IRig rig, int count)
    {
        const long patienceNs = 1_000_000_000;
        var times = new List<double>();
        for (long endNs = MonotonicClock.NowNs + patienceNs, startNs; times.Count < count && (startNs = MonotonicClock.NowNs) < endNs;)
        {
            if (rig.Read(startNs + patienceNs, out _) is RigStatus.Ok or RigStatus.SensorFault)
                times.Add((MonotonicClock.NowNs - startNs) * 1e-9);
            else
                Thread.Sleep(10);
        }

        return [.. times.Order()];
    }

    /// <summary>The least <c>delay_cycles</c> that covers the bus. The drives' and sensors' own dead time comes on top.</summary>
    public int DelayCycles(double periodS) => LatencyS <= NegligibleCycles * periodS ? 0 : (int)Math.Ceiling(LatencyS / periodS);

    /// <returns>Why the devices do not fit into the period; null if they do.</returns>
    public string? RefusePeriod(double periodS) => BusyS <= periodS ? null
        : $"the devices need {Ms(BusyS)} of every cycle ({string.Join("; ", Parts)}), but the period is {Ms(periodS)}. "
            + $"Raise `control.period_us` to {Math.Ceiling(BusyS * 1.2e4) * 100} or more, or use a faster bus or fewer requests";

    /// <returns>Why the bus is slower than a certificate for this delay assumes; null if it is not.</returns>
    public string? RefuseDelay(double periodS, int delayCycles) => DelayCycles(periodS) <= delayCycles ? null
        : $"a sample takes {Ms(LatencyS)} to reach the drives as a command ({string.Join("; ", Parts)}), "
            + "but the certificate assumes a delay of "
            + $"{delayCycles} × {Ms(periodS)}. Set `rig.delay_cycles` to {DelayCycles(periodS)} or more; `stressloop identify` measures it";

    private static string Ms(double seconds) => FormattableString.Invariant($"{seconds * 1e3:0.###} ms");
}
