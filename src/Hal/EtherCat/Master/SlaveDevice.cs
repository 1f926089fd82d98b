using Stressloop.Hal.Devices;
using Stressloop.Hal.EtherCat.Protocol;

namespace Stressloop.Hal.EtherCat.Master;

/// <summary>A value that the config gives to one of a slave's objects.</summary>
internal sealed record ObjectValue(ObjectAddress Object, long Value, int Bits);

/// <summary>What the config says of any slave.</summary>
/// <param name="Interface">The network interface of its line.</param>
/// <param name="Position">Its place on the line, from 0.</param>
/// <param name="Product">What must be there; null for anything.</param>
/// <param name="WatchdogMs">After this time without outputs it must come to rest.</param>
/// <param name="IsVouchedFor">Whether the user has seen to what it then does.</param>
/// <param name="Sync0">Null to leave that to the driver.</param>
/// <param name="Startup">In order.</param>
internal sealed record SlaveSettings(
    string Interface, int Position, string? Product, double WatchdogMs, bool IsVouchedFor, bool? Sync0, IReadOnlyList<ObjectValue> Startup)
{
    /// <summary>Sent in every cycle.</summary>
    public IReadOnlyList<ObjectValue> FixedOutputs { get; init; } = [];

    public bool Sets(ObjectAddress address) => Startup.Any(value => value.Object == address);
}

/// <summary>A device that is one slave. The bus does the exchange; this takes its inputs from the process image, and puts its outputs there.</summary>
internal abstract class SlaveDevice(SlaveSettings settings) : Device
{
    private EtherCatBus? bus;
    private int restarts;

    public SlaveSettings Settings => settings;

    public override IEnumerable<string> Resources => [EtherCatBus.ResourceOf(settings.Interface)];

    public override BusLoad Load => default;

    public override int Restarts => Volatile.Read(ref restarts);

    /// <summary>Whether it has outputs that a watchdog must bring to rest.</summary>
    public abstract bool Commands { get; }

    /// <inheritdoc cref="IBus.AwaitsEnable"/>
    public virtual bool AwaitsEnable => false;

    public override void Connect(Buses buses)
    {
        bus = buses.Join(EtherCatBus.ResourceOf(settings.Interface), () => new EtherCatBus(settings.Interface, buses.Board, buses.PeriodS));
        bus.Add(this);
    }

    public sealed override RigStatus Read(long deadlineNs) => bus!.Received is { } image ? Take(image.Inputs, image.SentAtNs) : bus.Status;

    public sealed override string DescribeFailure() => bus!.Received is null ? bus.DescribeCause() : DescribeFault();

    public virtual bool RunsOnSync0(Slave slave) => settings.Sync0 ?? false;

    /// <summary>Makes the slave's settings, in PRE-OP and after those of the config. It is called again whenever the bus is set up afresh.</summary>
    /// <returns>The objects that it wants in each cycle.</returns>
    /// <exception cref="Config.InputException">The slave cannot be made safe.</exception>
    public abstract IReadOnlyList<Tap> Prepare(Slave slave);

    /// <summary>Makes the settings that depend on which PDOs are assigned.</summary>
    public virtual void Secure(Slave slave, IReadOnlyList<Pdo> assigned)
    {
    }

    /// <summary>The slave has been without power since it was last set up.</summary>
    public void NoteRestart() => Interlocked.Increment(ref restarts);

    /// <summary>Puts this cycle's outputs. It is called only while every slave is in OP.</summary>
    public abstract void Put(byte[] outputs, bool enable, long nowNs);

    /// <param name="outputs">All zero before.</param>
    /// <param name="dropsPower">Whether a drive is to let go, having had its time to brake.</param>
    public abstract void PutRest(byte[] outputs, bool dropsPower);

    public virtual bool HasTorque(byte[] inputs) => false;

    /// <summary>Puts a good frame's inputs into the channels.</summary>
    protected abstract RigStatus Take(byte[] inputs, long sampledAtNs);

    /// <summary>Why <see cref="Take"/> last failed.</summary>
    protected abstract string DescribeFault();
}
