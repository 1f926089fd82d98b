using MathNet.Numerics.Statistics;
using Stressloop.Hal;
using Stressloop.Recording;

namespace Stressloop.Results.Evidence;

/// <summary>
/// Finds a reading that jumps from one sample to the next, and stays. While speed and load change, as at contact, only single samples tell that
/// from the drive's own settling. Noise, a glitch that comes back and a PLC's uneven samples each have their like nearby, and do not count.
/// </summary>
internal static class Leaps
{
    private const int SmoothRows = 2, NearbyRows = 20;

    // A jump is more than this many steps of the sensor, and this many times any other unevenness nearby.
    private const double Steps = 3, OverNearby = 3;

    // After a longer stall, in cycles, the speed on either side says too little of it.
    private const double MostGain = 1.5, LongestStall = 10;

    /// <returns>By row, the sum of the position's jumps so far.</returns>
    public static double[] OfPosition(Readings readings) =>
        In(readings, cycle => readings.Sum(cycle.RawPositionMm), Steps * readings.ResolutionMm, _ => true);

    /// <summary>
    /// The same for the load, while the metal is formed. A metal can let its load drop at once, as in serrated flow, but never rise. So the drops count only
    /// in a stroke that has a rise too: the zero may then have shifted and come back, which its readings in free air do not show.
    /// </summary>
    public static double[] OfLoad(Readings readings, double noiseMpa)
    {
        // The contact of a hit is such a rise, so the load must have been on for a while.
        bool IsFormed(int at) => at > NearbyRows && readings.Step(at).Forms() && readings.Cycles[at - NearbyRows].Step == readings.Cycles[at].Step
            && readings.LoadMpa[at - NearbyRows] > readings.LoadMpa[at] / 2;
        double[] mpa = In(readings, cycle => readings.Plan.Law.Driven.Mean(cycle.RawStressMpa), noiseMpa, IsFormed);
        return mpa.Skip(1).Zip(mpa).Any(pair => pair.First > pair.Second) ? mpa : new double[mpa.Length];
    }

    // As it was read, since the controller believes a jump only some samples later.
    private static double[] In(Readings readings, Func<CycleRecord, double> raw, double least, Func<int, bool> counts)
    {
        var cycles = readings.Cycles;
        double[] values = [.. cycles.Select(raw)];
        Rows About(int at, int reach) => new(Math.Max(1, at - reach), Math.Min(values.Length, at + reach + 1));
        double Step(int at) => values[at] - values[at - 1];
        double Uneven(int at)
        {
            if (at == 0 || About(at, SmoothRows).Each.Any(row => cycles[row].Index != cycles[row - 1].Index + 1))
                return 0;
            double usual = About(at, SmoothRows).Each.Select(Step).Median(), missed = cycles[at].MissedCycles;

            // Through a stall of the PC the drive may have halted, or kept going and gathered speed.
            double most = MostGain * (1 + missed) * usual;
            return missed > LongestStall ? 0 : Step(at) - (missed == 0 ? usual : Math.Clamp(Step(at), Math.Min(0, most), Math.Max(0, most)));
        }

        double[] leapt = new double[values.Length];
        for (int at = 1; at < values.Length; at++)
        {
            double uneven = counts(at) ? Uneven(at) : 0, beyond = Math.Abs(uneven) - least;
            bool leaps = beyond > 0 && About(at, NearbyRows).Each.All(row => row == at || OverNearby * Math.Abs(Uneven(row)) < beyond);
            leapt[at] = leapt[at - 1] + (leaps ? uneven : 0);
        }

        return leapt;
    }
}
