using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Stressloop.Commissioning.Measuring;

/// <summary>
/// One period of a velocity that is a sum of sines, from a few hertz to just under the Nyquist frequency. Frequencies between the lines are
/// left out, so that what turns up there measures noise and distortion.
/// </summary>
/// <param name="Bins">The lines, in cycles per period.</param>
/// <param name="VelocityMmS">The samples.</param>
internal sealed record Multisine(int[] Bins, double[] VelocityMmS)
{
    /// <summary>The usual ratio of peak to RMS in such a sum.</summary>
    private const double Crest = 3;

    private const double HighestShare = 0.46, LimitShare = 0.8, SlowShare = 0.005, BoostShare = 0.02, RollOffShare = 0.2;
    private const int PhasesTried = 24;

    /// <summary>A power of two that lasts about this long.</summary>
    public static int LengthFor(TestStand stand, double seconds) =>
        1 << (int)Math.Clamp(Math.Round(Math.Log2(seconds / stand.PeriodS)), 7, 14);

    /// <summary>Lines no more than four bins apart over most of the band, so that a sharp resonance cannot hide between two.</summary>
    public static int[] BinsOf(int length)
    {
        var (random, bins) = (new Random(length), new List<int>());
        for (double bin = 2; bin < HighestShare * length; bin += Math.Max(Math.Clamp(0.08 * bin, 2, 3.5), 0.008 * bin) * (1 + (0.3 * random.NextDouble())))
            bins.Add((int)bin);
        return [.. bins];
    }

    /// <summary>
    /// Shares the swing out among the lines, as far as the limits on velocity and acceleration allow. Low lines get the most, since they
    /// keep the ram sliding and the valve out of its dead band.
    /// </summary>
    /// <param name="stand">The limits.</param>
    /// <param name="length">The samples in a period.</param>
    /// <param name="response">How much the guarded signal is expected to answer per mm/s, by line and angular frequency.</param>
    /// <param name="swing">How far that signal may go either way.</param>
    /// <param name="strength">The share of all this that is played.</param>
    /// <param name="leastResponse">A line that answers less gets only the velocity of one that answers this much.</param>
    public static Multisine Shaped(TestStand stand, int length, Func<int, double, double> response, double swing, double strength = 1, double leastResponse = 0)
    {
        int[] bins = BinsOf(length);
        double[] gains = [.. bins.Select((bin, line) => response(line, 2 * Math.PI * bin / (length * stand.PeriodS)))];
        double[] caps =
            [.. bins.Select(bin => (double)bin / length).Select(share => (1 + Math.Pow(BoostShare / share, 1.5)) / double.Hypot(1, share / RollOffShare))];
        double fastest = LimitShare * stand.FastestMmS, largestStep = LimitShare * stand.Plan.Limits.AccelerationMmS2 * stand.PeriodS;
        double Peak(double[] amplitudes, Func<int, double> weight) =>
            Crest * Math.Sqrt(amplitudes.Select((a, line) => Math.Pow(a * weight(line), 2)).Sum() / 2);

        double[] Under(double cap)
        {
            double[] Sharing(double each) =>
                [.. gains.Select((gain, line) => Math.Min(each * (1 + (SlowShare * length / bins[line])) / Math.Max(gain, leastResponse), cap * caps[line]))];
            return Sharing(Largest(swing, each => Peak(Sharing(each), line => gains[line]) <= swing));
        }

        bool IsAllowed(double[] amplitudes) =>
            Peak(amplitudes, _ => 1) <= fastest && Peak(amplitudes, line => 2 * Math.Sin(Math.PI * bins[line] / length)) <= largestStep;

        double[] chosen = Under(Largest(fastest, cap => IsAllowed(Under(cap))));
        double Excess(double[] wave) => Math.Max(wave.Max(Math.Abs) / fastest, wave.Select((v, i) => Math.Abs(v - wave[(i + 1) % length])).Max() / largestStep);
        double[] best = Enumerable.Range(0, PhasesTried).Select(seed => Sum(bins, chosen, length, new Random(seed))).MinBy(Excess)!;
        double room = strength * Math.Min(1, 1 / Excess(best));
        return new Multisine(bins, FromRest([.. best.Select(velocity => room * velocity)]));
    }

    /// <summary>The largest value up to <paramref name="most"/> that holds, on a logarithmic scale.</summary>
    private static double Largest(double most, Func<double, bool> holds)
    {
        double low = 1e-6 * most, high = most;
        for (int i = 0; i < 12; i++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = holds(middle) ? (middle, high) : (low, middle);
        }

        return low;
    }

    private static double[] Sum(int[] bins, double[] amplitudes, int length, Random random)
    {
        var spectrum = new Complex[length];
        for (int line = 0; line < bins.Length; line++)
            spectrum[bins[line]] = Complex.FromPolarCoordinates(amplitudes[line], 2 * Math.PI * random.NextDouble());
        Fourier.Inverse(spectrum, FourierOptions.NoScaling);
        return [.. spectrum.Select(value => value.Real)];
    }

    /// <summary>Begins the period where the travel passes its mean, so that starting, ending or scaling it there leaves the ram centred.</summary>
    private static double[] FromRest(double[] wave)
    {
        double[] travel = new double[wave.Length];
        for (int i = 1; i < wave.Length; i++)
            travel[i] = travel[i - 1] + wave[i - 1];
        double mean = travel.Average();
        int start = Enumerable.Range(0, wave.Length).MinBy(i => Math.Abs(travel[i] - mean) + Math.Abs(wave[i]));
        return [.. wave[start..], .. wave[..start]];
    }
}
