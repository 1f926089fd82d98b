namespace Stressloop.Controller.Monitors;

/// <summary>What the rams did from one new sample to the next, beside what they were told. All are sums over the driven rams.</summary>
/// <param name="Seconds">The time between the samples.</param>
/// <param name="MovedMm">The measured travel.</param>
/// <param name="CommandedMm">The commands' travel.</param>
/// <param name="DueMm">The same after the rig's reaction time: what a healthy ram travels.</param>
/// <param name="JitterMm">How much the position reading wavers, by noise or by its steps.</param>
internal readonly record struct Stride(double Seconds, double MovedMm, double CommandedMm, double DueMm, double JitterMm);

/// <summary>Runs a model of healthy rams beside the real ones.</summary>
internal struct RamTracker(double startMm)
{
    private const double JitterOverSamples = 16;

    private double positionMm = startMm;
    private double dueMmS;
    private double lastErrorMm;
    private bool stalled;
    private Stride open;

    public void Advance(double commandMmS, double elapsedS, bool missedCycles, double reactionS)
    {
        dueMmS += (commandMmS - dueMmS) * elapsedS / (reactionS + elapsedS);
        stalled |= missedCycles;
        open = open with
        {
            Seconds = open.Seconds + elapsedS,
            CommandedMm = open.CommandedMm + (commandMmS * elapsedS),
            DueMm = open.DueMm + (dueMmS * elapsedS),
        };
    }

    /// <summary>Closes the stride at a new sample. While the loop was held up, nobody knows what the drives were told, so they followed.</summary>
    public Stride Arrive(double nowMm)
    {
        double movedMm = nowMm - positionMm;
        var stride = stalled ? open with { MovedMm = movedMm, CommandedMm = movedMm, DueMm = movedMm } : open with { MovedMm = movedMm };
        double errorMm = stride.DueMm - movedMm;
        open = new Stride { JitterMm = open.JitterMm + ((Math.Abs(errorMm - lastErrorMm) - open.JitterMm) / JitterOverSamples) };
        (positionMm, lastErrorMm, stalled) = (nowMm, errorMm, false);
        return stride;
    }
}
