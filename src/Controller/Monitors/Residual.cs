namespace Stressloop.Controller.Monitors;

/// <summary>What a signal can have done since its last sample.</summary>
/// <param name="Least">The lowest change that the rig's description allows.</param>
/// <param name="Expected">The change on a rig that does as it is told.</param>
/// <param name="Most">The highest.</param>
/// <param name="Slack">What any one sample may be off by, either way. Unlike the rest, it does not add up over a burst.</param>
internal readonly record struct Reach(double Least, double Expected, double Most, double Slack)
{
    public static Reach operator +(Reach a, Reach b) => new(a.Least + b.Least, a.Expected + b.Expected, a.Most + b.Most, a.Slack + b.Slack);

    /// <summary>False for NaN.</summary>
    public bool Holds(double change) => change >= Least - Slack && change <= Most + Slack;
}

/// <summary>
/// Holds a signal against its prediction. A sample that is out of reach is set aside, and the prediction stands in for it, until the signal
/// comes back or its owner finds that the difference lasts.
/// </summary>
internal struct Residual
{
    internal const int MostBurstSamples = 5;
    internal const double LongestBurstS = 0.025;

    private double lastSample;

    /// <summary>How far the truth can be from <see cref="Value"/>, after predictions that no sample has borne out.</summary>
    private Reach doubt;

    /// <summary>What is believed; null before the first sample that is a number.</summary>
    public double? Value { get; private set; }

    /// <summary>How many samples in a row have been set aside.</summary>
    public int Samples { get; private set; }

    /// <summary>For how long, from the first of them.</summary>
    public double Seconds { get; private set; }

    /// <summary>Whether those go on as predicted, only shifted: the sensor has jumped, rather than gone wild or seen a real runaway.</summary>
    public bool IsShifted { get; private set; }

    /// <returns>Whether the sample is believed.</returns>
    public bool Take(double sample, in Reach reach, double seconds)
    {
        if (Value is { } value ? (reach + doubt).Holds(sample - value) : double.IsFinite(sample))
        {
            Believe(sample);
            return true;
        }

        IsShifted = reach.Holds(sample - lastSample);
        Value += IsShifted ? sample - lastSample : reach.Expected;
        if (!IsShifted)
            doubt += new Reach(reach.Least - reach.Expected, 0, reach.Most - reach.Expected, 0);
        (lastSample, Seconds, Samples) = (sample, Samples == 0 ? 0 : Seconds + seconds, Samples + 1);
        return false;
    }

    public void Believe(double sample) => this = new Residual { Value = sample, lastSample = sample };

    /// <summary>Whether the difference has outlasted any burst, on a fast link and on a slow one.</summary>
    public readonly bool Lasts() => Samples > MostBurstSamples && Seconds > LongestBurstS;
}
