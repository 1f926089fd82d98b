using Stressloop.Controller.Plans;

namespace Stressloop.Controller.Law;

/// <summary>
/// Plays a <see cref="Waveform"/> half-wave by half-wave. Midway through each, it compares the last two peaks that were reached with those
/// that were commanded, and corrects the next. Corrections are bounded, so this outer loop cannot run away, whatever it is fed.
/// </summary>
internal struct Oscillator(Waveform wave, double start)
{
    private const double ShareCorrected = 0.7, MostGrowth = 1.5;
    private const double LeastFactor = 0.5, MostFactorOnStress = 1.5, MostFactorOnLength = 4;

    private const int CyclesToCorrect = 8;
    private const double MissedShareOfRange = 0.1;

    // Noise would pass for a higher peak. These shares of a period take 0.2 % of the amplitude off a sine's, and 0.5 % off a triangle's.
    private const double SineSmoothing = 1 / 100.0, TriangleSmoothing = 1 / 550.0;

    private long halfWaves;
    private double phase, from = start, to = wave.High;
    private double seen = start, extreme = start;
    private bool isPastMiddle;
    private Peaks next = new(wave.Low, wave.High), commanded, reached;

    public double Value { get; private set; } = start;

    public double Slope { get; private set; }

    /// <summary>The range that is being commanded.</summary>
    public readonly double Range => Math.Abs(to - from);

    /// <summary>Whether the last peaks are still off, although the correction has had its time, or will get no more.</summary>
    public bool MissesPeaks { get; private set; }

    /// <summary>Whether even a specimen that lags behind the wave is being loaded.</summary>
    public readonly bool IsWellIntoARise => Rises && phase > 0.4;

    private readonly bool Rises => halfWaves % 2 == 0;

    public readonly bool HasEnded(Waveform wave) => halfWaves >= 2L * wave.Count;

    public void Advance(Waveform wave, double elapsedS)
    {
        // A stall holds the wave up rather than skip a peak.
        phase += Math.Min(2 * wave.FrequencyHz * elapsedS, 0.25);
        if (phase >= 1)
        {
            (halfWaves, phase, isPastMiddle, from) = (halfWaves + 1, phase - 1, false, to);
            to = Rises ? next.High : next.Low;
        }

        var (share, slope) = wave.IsTriangle ? (phase, 1) : ((1 + SinePi(phase - 0.5)) / 2, Math.PI / 2 * SinePi(Math.Min(phase, 1 - phase)));
        (Value, Slope) = (from + (share * (to - from)), 2 * wave.FrequencyHz * slope * (to - from));
    }

    /// <summary>Takes the measured value, in the wave's units.</summary>
    public void Observe(Waveform wave, double measured, double elapsedS)
    {
        seen += (measured - seen) * elapsedS / (((wave.IsTriangle ? TriangleSmoothing : SineSmoothing) / wave.FrequencyHz) + elapsedS);
        extreme = Rises == isPastMiddle ? Math.Max(extreme, seen) : Math.Min(extreme, seen);
        if (isPastMiddle || phase < 0.5)
            return;

        (commanded, reached) = Rises
            ? (commanded with { Low = from }, reached with { Low = extreme })
            : (commanded with { High = from }, reached with { High = extreme });
        (isPastMiddle, extreme) = (true, seen);
        if (halfWaves >= 2)
            Correct(wave);
        double offBy = Math.Max(Math.Abs(reached.High - wave.High), Math.Abs(reached.Low - wave.Low));
        MissesPeaks = halfWaves >= Math.Clamp((2L * wave.Count) - 1, 2, 2 * CyclesToCorrect) && offBy > MissedShareOfRange * (wave.High - wave.Low);
    }

    // sin πx for |x| ≤ 1/2, within 1e-7. Math.Sin may round differently on the machine that replays a recording.
    private static double SinePi(double x)
    {
        double angle = Math.PI * x, sum = 1;
        for (int n = 10; n >= 2; n -= 2)
            sum = 1 - (sum * angle * angle / (n * (n + 1)));
        return angle * sum;
    }

    private void Correct(Waveform wave)
    {
        var wanted = new Peaks(wave.Low, wave.High);
        double needed = Math.Min(MostGrowth, wanted.Amplitude / Math.Max(reached.Amplitude, double.Epsilon));
        double most = wave.Of == ControlMode.Stress ? MostFactorOnStress : MostFactorOnLength;
        double amplitude = commanded.Amplitude * (1 + (ShareCorrected * (needed - 1)));
        double mean = commanded.Mean + (ShareCorrected * (wanted.Mean - reached.Mean));
        amplitude = Math.Clamp(amplitude, LeastFactor * wanted.Amplitude, most * wanted.Amplitude);
        mean = Math.Clamp(mean, wanted.Mean - (wanted.Amplitude / 2), wanted.Mean + (wanted.Amplitude / 2));

        // A ram that only pushes cannot follow a stress below zero.
        next = new Peaks(wave.Of == ControlMode.Stress ? Math.Max(wave.Low / 4, mean - amplitude) : mean - amplitude, mean + amplitude);
    }

    private readonly record struct Peaks(double Low, double High)
    {
        public double Mean => (High + Low) / 2;

        public double Amplitude => (High - Low) / 2;
    }
}
