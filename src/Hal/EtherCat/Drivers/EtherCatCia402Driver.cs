using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Drivers;
using Stressloop.Hal.EtherCat.Protocol;

namespace Stressloop.Hal.EtherCat.Drivers;

/// <summary>A servo drive with the CiA 402 state machine, in cyclic synchronous velocity mode over EtherCAT.</summary>
public sealed class EtherCatCia402Driver : IDriver
{
    private static readonly ChannelInfo[] Own = Cia402Driver.Channels;

    private static readonly Dictionary<string, ObjectFormat> Objects = new()
    {
        ["velocity"] = new(new ObjectAddress(0x60FF), ObjectType.Int32),
        ["position"] = new(new ObjectAddress(0x6064), ObjectType.Int32),
    };

    private static readonly Key<IReadOnlyDictionary<string, ObjectFormat>?> Channels = Key.Optional(
        "channels", SlaveKeys.Channels, "Further objects of the drive, beside its channels `velocity` (60FF) and `position` (6064).",
        "{ stop = { object = \"60FD:00\", type = \"uint32\", bit = 16 } }");

    public string Name => "ethercat-cia402";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table([.. SlaveKeys.Common, Channels], Build, NamesAreFree);

    private static DeviceSettings Build(Table t)
    {
        var (slave, further) = (SlaveKeys.Read(t), t.Get(Channels) ?? new Dictionary<string, ObjectFormat>());
        ObjectFormat? FormatOf(Channel channel) => Objects.GetValueOrDefault(channel.Info.Name) ?? further.GetValueOrDefault(channel.Info.Name);
        return SlaveKeys.Describe(
            slave, [.. Own, .. further.Select(each => each.Value.Describe(each.Key))],
            bound => new Drive(slave, bound, [.. bound.Where(channel => FormatOf(channel) is not null).Select(channel => (channel, FormatOf(channel)!))]));
    }

    private static void NamesAreFree(Table t)
    {
        foreach (var taken in Own.Where(info => t.Get(Channels)?.ContainsKey(info.Name) == true))
            t.Refuse($"{Channels.Name}.{taken.Name}", "is a channel that every drive has; choose another name");
    }
}
