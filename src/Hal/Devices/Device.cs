using Stressloop.Config;

namespace Stressloop.Hal.Devices;

/// <summary>
/// A kind of device. A public class that implements this is found by itself, and its keys appear under <c>[hal.devices]</c>.
/// </summary>
public interface IDriver
{
    /// <summary>The value of <c>driver</c> in the config.</summary>
    string Name { get; }

    TableShape<DeviceSettings> Keys { get; }
}

/// <summary>One device as the config describes it.</summary>
/// <param name="Address">Where it is, for messages.</param>
/// <param name="Channels">What it offers.</param>
/// <param name="Create">Makes the device for those of its channels that are bound. It touches no hardware.</param>
public sealed record DeviceSettings(string Address, IReadOnlyList<ChannelInfo> Channels, Func<IReadOnlyList<Channel>, Device> Create)
{
    /// <summary>Whether it stops its ram by itself when the controller falls silent.</summary>
    public bool HasWatchdog { get; init; }

    /// <summary>How long that takes at most.</summary>
    public double WatchdogS { get; init; } = 1;

    /// <summary>Whether other devices may have the same address, as the units on a bus do.</summary>
    public bool SharesAddress { get; init; }

    /// <summary>Whether another thread than the loop's may serve it, as a <see cref="PacedDevice"/>.</summary>
    public bool CanKeepOwnPace { get; init; }
}

/// <summary>What a device adds to a cycle at the least, known before it is opened.</summary>
/// <param name="ReadS">Time on the wire to read it.</param>
/// <param name="WriteS">Time on the wire to write it.</param>
/// <param name="ReadRequests">Requests to read it, each of which also costs the device's time to answer.</param>
/// <param name="WriteRequests">Requests to write it.</param>
/// <param name="AgeS">How old its newest reading can already be.</param>
/// <param name="ReadsAhead">Whether its reading comes with the write of the cycle before.</param>
public readonly record struct BusLoad(
    double ReadS = 0, double WriteS = 0, int ReadRequests = 0, int WriteRequests = 0, double AgeS = 0, bool ReadsAhead = false);

/// <summary>
/// A driver's running half. <see cref="Read"/> and <see cref="Write"/> come from one thread; they do not throw, take no lock and keep their
/// deadline, and a device that is lost is opened again by them.
/// </summary>
public abstract class Device : IDisposable
{
    /// <summary>The ports, addresses and pins that it occupies, each spelt one way.</summary>
    public abstract IEnumerable<string> Resources { get; }

    public abstract BusLoad Load { get; }

    /// <summary>Whether the last good <see cref="Read"/> brought a new sample. A device that is asked for each one always does.</summary>
    public virtual bool IsFresh => true;

    /// <summary>When that sample was taken, on <see cref="MonotonicClock"/>. Null for a device that samples when it is asked.</summary>
    public virtual long? SampledAtNs => null;

    /// <summary>Whether its first reading said that it is a simulated press.</summary>
    public virtual bool IsSimulated => false;

    /// <summary>Counts the times that it is known to have been without power, after which a position's count cannot be trusted.</summary>
    public virtual int Restarts => 0;

    /// <summary>Counts the requests to write that went out and were not acknowledged.</summary>
    internal long FailedWrites { get; private protected set; }

    /// <summary>Null unless it is a Modbus unit.</summary>
    internal virtual UnitPlace? Place => null;

    /// <summary>Opens the device. It changes no output, unless to its rest value.</summary>
    /// <exception cref="InputException">It cannot be opened; the message gives the likely cause.</exception>
    public abstract void Connect(Buses buses);

    /// <summary>Puts the newest sample into the input channels.</summary>
    public virtual RigStatus Read(long deadlineNs) => RigStatus.Ok;

    /// <summary>Sends the values of the output channels.</summary>
    public virtual RigStatus Write(long deadlineNs, bool resetFaults) => RigStatus.Ok;

    /// <summary>
    /// Puts every output at rest. It runs on any thread, perhaps while the loop hangs in this device, and is repeated if it fails.
    /// </summary>
    public virtual bool Stop(long deadlineNs) => true;

    /// <summary>The likely cause of the last failure, and what to check.</summary>
    public abstract string DescribeFailure();

    /// <summary>More about a channel's last reading, for someone who is commissioning it.</summary>
    public virtual string Explain(Channel channel) => "";

    public void Dispose()
    {
        Close();
        GC.SuppressFinalize(this);
    }

    protected virtual void Close()
    {
    }
}
