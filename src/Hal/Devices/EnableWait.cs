namespace Stressloop.Hal.Devices;

/// <summary>
/// Follows the drives' answer to the enable. They fail if they take too long to come in, or drop out afterwards, and stay failed until the
/// enable has fallen.
/// </summary>
internal sealed class EnableWait(double timeoutS)
{
    private long? enabledAtNs;
    private bool cameIn;

    public bool HasFailed { get; private set; }

    /// <summary>Whether the last failure was the wait's end.</summary>
    public bool TimedOut { get; private set; }

    public void Command(bool enable, long nowNs)
    {
        if (enable)
            enabledAtNs ??= nowNs;
        else
            (enabledAtNs, cameIn, HasFailed) = (null, false, false);
    }

    public void Observe(bool allEnabled, long nowNs)
    {
        if (enabledAtNs is not { } sinceNs || HasFailed)
            return;
        cameIn |= allEnabled;
        HasFailed = !allEnabled && (cameIn || nowNs - sinceNs > timeoutS * 1e9);
        TimedOut = HasFailed && !cameIn;
    }
}
