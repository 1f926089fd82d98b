using Stressloop.Hal.EtherCat.Master;

namespace Stressloop.Hal.EtherCat.Drivers;

/// <summary>
/// A bridge terminal calibrates itself every few minutes, and is blind meanwhile. It may do so only while the drives are off. One that has
/// begun cannot be stopped, so after the enable the rams wait until the ban has reached it and it is seen to measure.
/// </summary>
internal sealed class SelfCalibration
{
    private const int FramesToTakeBan = 4;
    private const long TakesBanNs = 20_000_000, RamsComeToRestNs = 1_000_000_000;

    private long? enabledSinceNs;
    private long enabledAtNs = long.MinValue / 2;
    private int framesSinceEnable;

    public Tap Ban { get; } = Tap.Output(Beckhoff.NoCalibration, 1, Need.Required);

    /// <summary>Whether the rams may move.</summary>
    public bool IsBanned { get; private set; }

    public void Put(byte[] outputs, bool enable, long nowNs)
    {
        if (enable)
            (enabledSinceNs, enabledAtNs) = (enabledSinceNs ?? nowNs, nowNs);
        else
            (enabledSinceNs, framesSinceEnable, IsBanned) = (null, 0, false);
        Ban.Set(outputs, nowNs - enabledAtNs < RamsComeToRestNs ? 1 : 0);
    }

    public void Observe(bool isPaused, long sampledAtNs)
    {
        if (enabledSinceNs is { } sinceNs && !IsBanned)
            IsBanned = ++framesSinceEnable >= FramesToTakeBan && sampledAtNs - sinceNs >= TakesBanNs && !isPaused;
    }
}
