using Stressloop.Config;
using Stressloop.Hal.Devices;

namespace Stressloop.Hal.EtherCat.Drivers;

/// <summary>Any EtherCAT slave, with its objects as channels.</summary>
public sealed class EtherCatDriver : IDriver
{
    /// <summary>How the order number of a simulated terminal ends.</summary>
    public const string SimulatedVariant = "-SIM";

    private static readonly Key<IReadOnlyDictionary<string, ObjectFormat>> Channels = Key.Required(
        "channels", SlaveKeys.Channels, "The slave's objects, by your own names. Only bound ones are read or written.",
        "{ force = { object = \"6000:11\", type = \"int32\" } }");

    public string Name => "ethercat";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table([.. SlaveKeys.Common, Channels], Build);

    private static DeviceSettings Build(Table t)
    {
        var slave = SlaveKeys.Read(t);
        bool? wraps = slave.Product?.StartsWith("EL51", StringComparison.OrdinalIgnoreCase) == true ? true : null;
        var formats = t.Get(Channels).ToDictionary(each => each.Key, each => each.Value with { Wraps = each.Value.Wraps ?? wraps });
        return SlaveKeys.Describe(
            slave, [.. formats.Select(each => each.Value.Describe(each.Key))],
            bound => new Terminal(slave, [.. bound.Select(channel => (channel, formats[channel.Info.Name]))]));
    }
}
