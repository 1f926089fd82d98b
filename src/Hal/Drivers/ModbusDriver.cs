using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Drivers;

/// <summary>A Modbus device with any register map.</summary>
public sealed class ModbusDriver : IDriver
{
    private static readonly Key<int?> Input = Key.OptionalValue(
        "input", ModbusDevice.Address, "An input register (function 4), counted from 0.", "0");
    private static readonly Key<int?> Holding = Key.OptionalValue(
        "holding", ModbusDevice.Address, "A holding register, counted from 0.", "0");
    private static readonly Key<RegisterType> Type = Key.WithDefault(
        "type", Shape.Choice<RegisterType>(), RegisterType.Int16, "The kind of number.");
    private static readonly Key<WordOrder> Order = Key.WithDefault(
        "order", Shape.Choice<WordOrder>(), WordOrder.Abcd,
        "The order of the bytes; abcd is high word first. `probe` shows the reading in each.");

    private static readonly Key<int?> Bit = Key.OptionalValue("bit", Shape.Whole(0, 15), "Makes the channel one bit of the register.", "0");
    private static readonly Key<bool> Invert = Key.WithDefault("invert", Shape.Flag, false, "Whether the bit is 0 for true.");
    private static readonly Key<int> Mask = Key.Required("mask", Shape.Whole(1, 65535), "The bits that count.", "0x3F");
    private static readonly TableShape<Register> Bits = Shape.Table(
        [Input, Holding, Mask], t => At(t) with { Mask = t.Get(Mask) }, OneKind);
    private static readonly Key<Register?> Sign = Key.Optional(
        "sign", Bits, "For a value that is a magnitude: the status bit that makes it negative.", "{ holding = 6, mask = 0x80 }");

    private static readonly Key<IReadOnlyDictionary<string, Register>> Channels = Key.Required(
        "channels",
        Shape.Map(Shape.Table([Input, Holding, Type, Order, Bit, Invert, Sign], ReadChannel, OneKind, BitOrNumber)),
        "The device's values, under names of your choice. Only those bound to a signal are read or written.",
        "{ force = { input = 0, type = \"float32\" } }");

    private static readonly Key<IReadOnlyList<Register>> Faults = Key.WithDefault(
        "faults", Shape.List(Bits, 0, 16), [], "Status bits by which the device says that its readings are not to be trusted.");

    private static readonly Key<int> MaxGap = Key.WithDefault(
        "max_gap_registers", Shape.Whole(0, 123), 0,
        "How many unused registers may be read to join two values in one request. Gaps are never written.");

    private static readonly Key<int> MaxWords = Key.WithDefault(
        "max_registers", Shape.Whole(2, Payload.MaxRead), Payload.MaxRead, "The most registers that the device takes in one request.");

    private static readonly Key<bool> Function6 = Key.WithDefault(
        "function_6", Shape.Flag, false, "Write a lone register with function 6, not 16.");
    private static readonly Key<bool> Function23 = Key.WithDefault(
        "function_23", Shape.Flag, false,
        "Write and read holding registers in one request. The reading is then one cycle old. For periods under 50 ms.");

    private static readonly Key<bool> Watchdog = Key.WithDefault(
        "has_watchdog", Shape.Flag, false, "Whether the device is set to stop its ram by itself when requests cease.");

    public string Name => "modbus";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table(
        [ModbusDevice.Url, ModbusDevice.Unit, Channels, Faults, MaxGap, MaxWords, Function6, Function23, Watchdog], Build,
        ModbusDevice.NoBroadcast);

    internal static ChannelInfo Describe(string name, Register register)
    {
        var (min, max) = register.Mask != 0 ? (0, 1) : register.Format.Range;
        var roles = register.Mask != 0 ? Role.Contact | Role.Switch | Role.SampleCounter : Role.Input | Role.Output;
        if (register.Kind == RegisterKind.Input || register.Sign is not null)
            roles &= Role.Input;
        return new ChannelInfo(name, roles, register.Sign is null ? min : -max, max);
    }

    private static DeviceSettings Build(Table t)
    {
        var map = new RegisterMap(t.Get(ModbusDevice.Url), (byte)t.Get(ModbusDevice.Unit), t.Get(Channels))
        {
            Faults = t.Get(Faults),
            MaxGap = t.Get(MaxGap),
            MaxWords = t.Get(MaxWords),
            Function6 = t.Get(Function6),
            Function23 = t.Get(Function23),
        };
        return new DeviceSettings(
            $"{map.Endpoint}", [.. map.Channels.Select(each => Describe(each.Key, each.Value))], bound => new MappedUnit(map, bound))
        {
            HasWatchdog = t.Get(Watchdog),
            SharesAddress = true,
        };
    }

    private static Register At(Table t) =>
        new(t.Has(Input) ? RegisterKind.Input : RegisterKind.Holding, t.Get(Input) ?? t.Get(Holding)!.Value,
            new RegisterFormat(RegisterType.Uint16));

    private static Register ReadChannel(Table t) => t.Get(Bit) is { } bit
        ? At(t) with { Mask = 1 << bit, Invert = t.Get(Invert) }
        : At(t) with { Format = new RegisterFormat(t.Get(Type), t.Get(Order)), Sign = t.Get(Sign) };

    private static void OneKind(Table t)
    {
        if (t.Get(Input).HasValue == t.Get(Holding).HasValue)
            t.Refuse(Holding, "write exactly one of `input = ADDRESS` and `holding = ADDRESS`");
    }

    private static void BitOrNumber(Table t)
    {
        foreach (var key in (t.Has(Bit) ? [Type, Order, Sign] : new Key[] { Invert }).Where(t.Has))
            t.Refuse(key, t.Has(Bit)
                ? "does not go with `bit`; remove one of them"
                : "needs `bit` beside it; to reverse a number, give its signal a negative scale");
        if ((t.Get(Input) ?? t.Get(Holding)) + new RegisterFormat(t.Get(Type)).Words > 65536)
            t.Refuse(Type, "takes two registers, and there is none after 65535");
    }
}
