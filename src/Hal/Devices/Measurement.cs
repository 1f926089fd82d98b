namespace Stressloop.Hal.Devices;

/// <summary>A measured signal on its channel. A position that comes from a counter runs on where the counter wraps.</summary>
internal sealed class Measurement(Signal signal, Channel channel)
{
    // A device may also report a fault as the end of the range, so a counter must have come there from near by.
    private const double NearShare = 1.0 / 256;

    // A `valid` range speaks of the values as the device sends them.
    private readonly double wrap = signal.Kind.Quantity == Quantity.Position && signal.Valid is null ? channel.Info.CountsPerWrap : 0;
    private double counted = signal.Scaling.Zero;

    public Signal Signal => signal;

    public Channel Channel => channel;

    public double Value => signal.Scaling.ToSignal(channel.Value);

    /// <summary>Takes a value that has just arrived.</summary>
    /// <returns>False if it is not a number, or lies at the end of its range.</returns>
    public bool Accept()
    {
        double raw = channel.Value;
        // An unsigned channel reads 0 in good health. Written so that NaN fails.
        bool inRange = (raw > channel.Info.Min || raw == 0) && raw < channel.Info.Max;
        if (wrap == 0)
            return inRange && !(raw < signal.Valid?.Min || raw > signal.Valid?.Max);

        double nearest = raw + (wrap * Math.Round((counted - raw) / wrap));
        if (!inRange && !(Math.Abs(nearest - counted) < NearShare * wrap))
            return false;
        channel.Value = counted = nearest;
        return true;
    }
}
