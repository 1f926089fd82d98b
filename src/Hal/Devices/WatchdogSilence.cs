namespace Stressloop.Hal.Devices;

/// <summary>
/// A time in which a unit gets no request at all. Many watchdogs are fed by any request, even a read or a refused write, so a unit that does
/// not take its stop comes to rest only if it is left alone. Each further silence is twice as long, in case the watchdog is slower than the
/// config says.
/// </summary>
internal sealed class WatchdogSilence
{
    private const long LongestNs = 30_000_000_000;

    private long shortestNs;
    private long lengthNs;
    private long beganNs;

    /// <summary>How the write failed that led to it.</summary>
    public RigStatus Cause { get; private set; }

    public double LengthS => lengthNs * 1e-9;

    public bool Lasts(long nowNs) => nowNs < beganNs + lengthNs;

    /// <summary>Whether a watchdog that is set as the config says may still be waiting.</summary>
    public bool IsYoung(long nowNs) => nowNs < beganNs + shortestNs;

    public void Begin(long nowNs, double watchdogS, RigStatus cause)
    {
        shortestNs = (long)(2e9 * watchdogS);
        lengthNs = Math.Max(shortestNs, Math.Min(2 * lengthNs, LongestNs));
        (beganNs, Cause) = (nowNs, cause);
    }

    /// <summary>An operator who has mended the fault need not wait longer than the watchdog does.</summary>
    public void Shorten() => lengthNs = Math.Min(lengthNs, shortestNs);

    /// <summary>The stop has been taken, so the next silence is a first one.</summary>
    public void Forget() => lengthNs = 0;
}
