using Stressloop.Hal.Devices;
using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Drivers;

/// <summary>
/// Says when a furnace's setpoint is to be written: on a change, and once a second at most, since its controller may keep it in memory that wears
/// out. Only switching off does not wait.
/// </summary>
/// <param name="channel">The setpoint that is wanted.</param>
/// <param name="field">Its place in a request of its own.</param>
/// <param name="refreshS">After how long a setpoint that heats is written again although it has not changed.</param>
internal sealed class SetpointWriter(Channel channel, RegisterField field, double refreshS)
{
    private const long IntervalNs = 1_000_000_000;

    // A write whose answer was lost may have been stored all the same.
    private const int QuickTries = 5;

    private double sent = double.NaN;
    private bool sentRest, isDoubted;
    private long sentAtNs = long.MinValue / 2;
    private int failures;

    public ModbusRequest Request { get; } = field.Request;

    /// <summary>How the last write ended.</summary>
    public RigStatus Status { get; private set; }

    /// <summary>Leaves the wanted value in <see cref="Request"/>.</summary>
    public bool IsDue(long nowNs)
    {
        field.Value = channel.Value;
        bool rests = channel.Value == channel.Rest;
        if ((rests && !sentRest) || failures is > 0 and < QuickTries || (!rests && nowNs - sentAtNs >= 1e9 * refreshS))
            return true;
        return (field.Value != sent || failures > 0 || isDoubted) && nowNs - sentAtNs >= IntervalNs;
    }

    public void Sent(long nowNs, RigStatus status)
    {
        bool rests = channel.Value == channel.Rest;
        failures = status == RigStatus.Ok ? 0 : rests == sentRest ? failures + 1 : 1;
        (sent, sentRest, sentAtNs, isDoubted, Status) = (field.Value, rests, nowNs, false, status);
    }

    /// <summary>A device that did not answer may have lost its power, and a setpoint that it does not store with it.</summary>
    public void Doubt() => isDoubted = !sentRest;
}
