using Stressloop.Config;

namespace Stressloop.Hal.Devices;

/// <summary>One device within a rig: its name for messages, and what the rig remembers of it.</summary>
internal sealed class RigMember
{
    private const long FirstReadingNs = 2_000_000_000, AttemptNs = 500_000_000;

    private readonly string address;
    private readonly bool hasOutputs;

    public RigMember(string name, DeviceSettings settings, Channel[] bound)
    {
        (Name, address, hasOutputs) = (name, settings.Address, bound.Any(channel => channel.IsOutput));
        Device = Named(() => settings.Create(bound));
    }

    public string Name { get; }

    public Device Device { get; }

    public bool HasNews { get; set; }

    public bool NeedsStop { get; set; }

    public string Blame(string cause) => PlainText.OneLine($"device `{Name}` ({address}): {cause}");

    public T Named<T>(Func<T> action)
    {
        try
        {
            return action();
        }
        catch (InputException e)
        {
            throw new InputException(Blame(e.Message), e);
        }
    }

    public void Connect(Buses buses) => NeedsStop = Named(() =>
    {
        Device.Connect(buses);
        return hasOutputs;
    });

    /// <summary>A sensor's fault is left for the controller or the probe to show; the device itself has answered.</summary>
    public void AwaitFirstReading()
    {
        long giveUpAtNs = MonotonicClock.NowNs + FirstReadingNs;
        while (Device.Read(MonotonicClock.NowNs + AttemptNs) is not (RigStatus.Ok or RigStatus.SensorFault) and var status)
        {
            if (status == RigStatus.DeviceError || MonotonicClock.NowNs > giveUpAtNs)
                throw new InputException(Blame(Device.DescribeFailure()));
            Thread.Sleep(50);
        }
    }
}
