namespace Stressloop.Hal.Devices;

/// <summary>
/// A ram's velocity channel. Where that takes only whole steps, what is rounded off is added to the next cycle, so the ram's travel stays
/// within half a step for one cycle of what was asked, however slow that is.
/// </summary>
internal sealed class SteppedOutput(Signal signal, Channel channel)
{
    private double remainder;

    public void Set(double velocityMmS)
    {
        var info = channel.Info;
        double raw = signal.Scaling.ToRaw(velocityMmS);
        if (info.Step == 0)
        {
            channel.Value = raw;
            return;
        }

        // What lies beyond the range is not owed.
        double wanted = Math.Clamp(raw + remainder, info.Min, info.Max);
        double originOfSteps = info.Min % info.Step;
        channel.Value = originOfSteps + (info.Step * Math.Round((wanted - originOfSteps) / info.Step));
        remainder = wanted - channel.Value;
    }

    public void Rest() => (channel.Value, remainder) = (channel.Rest, 0);
}
