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
    private static readonly Key<int?> Coil = Key.OptionalValue(
        "coil", ModbusDevice.Address, "A coil (functions 1, 5 and 15), counted from 0.", "0");
    private static readonly Key<int?> Discrete = Key.OptionalValue(
        "discrete", ModbusDevice.Address, "A discrete input (function 2), counted from 0.", "0");
    private static readonly (RegisterKind Kind, Key<int?> Key)[] Places =
        [(RegisterKind.Input, Input), (RegisterKind.Holding, Holding), (RegisterKind.Coil, Coil), (RegisterKind.Discrete, Discrete)];

    private static readonly Key<RegisterType> Type = Key.WithDefault(
        "type", Shape.Choice<RegisterType>(), RegisterType.Int16, "The kind of number.");
    private static readonly Key<WordOrder> Order = Key.WithDefault(
        "order", Shape.Choice<WordOrder>(), WordOrder.Abcd,
        "The order of the bytes; abcd is high word first. `probe` shows the reading in each.");

    private static readonly Key<bool?> Wraps = Key.OptionalValue(
        "wraps", Shape.Flag, "Whether a position here is a counter that wraps round. Absent: true for int32 and uint32, false otherwise.", "true");

    private static readonly Key<int?> Bit = Key.OptionalValue("bit", Shape.Whole(0, 15), "Makes the channel one bit of the register.", "0");
    private static readonly Key<bool> Invert = Key.WithDefault("invert", Shape.Flag, false, "Whether the bit is 0 for true.");
    private static readonly Key<int?> Mask = Key.OptionalValue(
        "mask", Shape.Whole(1, 65535), "The bits that count. A register needs it; a coil or a discrete input takes none.", "0x3F");
    private static readonly TableShape<Register> Bits = Shape.Table(
        [Input, Holding, Coil, Discrete, Mask], t => At(t) with { Mask = t.Get(Mask) ?? 1 }, OneKind, MaskOfRegister);
    private static readonly Key<Register?> Sign = Key.Optional(
        "sign", Bits, "For a value that is a magnitude: the status bit that makes it negative.", "{ holding = 6, mask = 0x80 }");

    private static readonly Key<IReadOnlyDictionary<string, Register>> Channels = Key.Required(
        "channels",
        Shape.Map(Shape.Table([Input, Holding, Coil, Discrete, Type, Order, Wraps, Bit, Invert, Sign], ReadChannel, OneKind, BitOrNumber)),
        "The device's values, by your own names. Only bound ones are read or written.",
        "{ force = { input = 0, type = \"float32\" } }");

    private static readonly Key<IReadOnlyList<Register>> Faults = Key.WithDefault(
        "faults", Shape.List(Bits, 0, 16), [], "Status bits that mean a sensor fault.");

    private static readonly Key<int> MaxGap = Key.WithDefault(
        "max_gap_registers", Shape.Whole(0, 123), 0,
        "Unused registers that may be read to join two requests. They are never written.");

    private static readonly Key<int> MaxWords = Key.WithDefault(
        "max_registers", Shape.Whole(2, Payload.MaxRead), Payload.MaxRead, "The most registers that the device takes in one request.");

    private static readonly Key<bool> Function6 = Key.WithDefault(
        "function_6", Shape.Flag, false, "Write a lone register with function 6, not 16.");
    private static readonly Key<bool> Function15 = Key.WithDefault(
        "function_15", Shape.Flag, true, "Write neighbouring coils together with function 15, not singly with 5.");
    private static readonly Key<bool> Function23 = Key.WithDefault(
        "function_23", Shape.Flag, false,
        "Write and read holding registers in one request. The reading is then one cycle old. For periods under 50 ms.");

    private static readonly Key<bool> Watchdog = Key.WithDefault(
        "has_watchdog", Shape.Flag, false, "Whether the device is set to stop its ram, and its heating, by itself when requests cease.");

    private static readonly Key<int?> Refresh = Key.OptionalValue(
        "setpoint_refresh_ms", Shape.Whole(100, 600_000),
        "For a furnace whose setpoint expires, and is not stored: how often it is written again. Absent: only when it changes.", "1000");

    public string Name => "modbus";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table(
        [ModbusDevice.Url, ModbusDevice.Unit, Channels, Faults, MaxGap, MaxWords, Function6, Function15, Function23, Watchdog,
            ModbusDevice.WatchdogTime, Refresh],
        Build, ModbusDevice.NoBroadcast, t => ModbusDevice.TimeNeedsWatchdog(t, t.Get(Watchdog), "`has_watchdog = true`"));

    internal static ChannelInfo Describe(string name, Register register)
    {
        var (min, max) = register.Mask != 0 ? (0, 1) : register.Format.Range;
        var roles = register.Mask != 0 ? Role.Contact | Role.Switch | Role.SampleCounter : Role.Input | Role.Output;
        if (register.Kind is RegisterKind.Input or RegisterKind.Discrete || register.Sign is not null)
            roles &= Role.Input;
        return new ChannelInfo(name, roles | Role.DrivesEnabled, register.Sign is null ? min : -max, max)
        {
            Step = register.Format.Type == RegisterType.Float32 ? 0 : 1,
            CountsPerWrap = register.Wraps ? max - min + 1 : 0,
        };
    }

    private static DeviceSettings Build(Table t)
    {
        var map = new RegisterMap(t.Get(ModbusDevice.Url), (byte)t.Get(ModbusDevice.Unit), t.Get(Channels))
        {
            Faults = t.Get(Faults),
            MaxGap = t.Get(MaxGap),
            MaxWords = t.Get(MaxWords),
            Function6 = t.Get(Function6),
            Function15 = t.Get(Function15),
            Function23 = t.Get(Function23),
            SetpointRefreshS = t.Get(Refresh) / 1e3 ?? double.PositiveInfinity,
            HasWatchdog = t.Get(Watchdog),
        };
        return new DeviceSettings(
            $"{map.Endpoint}", [.. map.Channels.Select(each => Describe(each.Key, each.Value))], bound => new MappedUnit(map, bound))
        {
            HasWatchdog = t.Get(Watchdog),
            WatchdogS = t.Get(ModbusDevice.WatchdogTime) / 1e3,
            SharesAddress = true,
            CanKeepOwnPace = true,
        };
    }

    private static Register At(Table t)
    {
        var (kind, key) = Places.First(place => t.Has(place.Key));
        return new Register(kind, t.Get(key)!.Value, new RegisterFormat(RegisterType.Uint16));
    }

    private static bool IsLoneBit(Table t) => t.Has(Coil) || t.Has(Discrete);

    private static Register ReadChannel(Table t)
    {
        if (IsLoneBit(t) || t.Has(Bit))
            return At(t) with { Mask = 1 << (t.Get(Bit) ?? 0), Invert = t.Get(Invert) };
        bool isUsuallyCounter = t.Get(Type) is RegisterType.Int32 or RegisterType.Uint32 && !t.Has(Sign);
        return At(t) with { Format = new RegisterFormat(t.Get(Type), t.Get(Order)), Sign = t.Get(Sign), Wraps = t.Get(Wraps) ?? isUsuallyCounter };
    }

    private static void OneKind(Table t)
    {
        if (Places.Count(place => t.Get(place.Key).HasValue) != 1)
            t.Refuse(Holding, "write exactly one of `input = ADDRESS`, `holding = ADDRESS`, `coil = ADDRESS` and `discrete = ADDRESS`");
    }

    private static void MaskOfRegister(Table t)
    {
        if (IsLoneBit(t) == t.Has(Mask))
            t.Refuse(Mask, t.Has(Mask) ? "does not go with a single bit; remove it" : "is missing; add the bits that count, as in `mask = 0x3F`");
    }

    private static void BitOrNumber(Table t)
    {
        (Key[] Keys, string Reason) unfit =
            IsLoneBit(t) ? ([Type, Order, Wraps, Sign, Bit], "does not go with a coil or a discrete input, which is a single bit; remove it")
            : t.Has(Bit) ? ([Type, Order, Wraps, Sign], "does not go with `bit`; remove one of them")
            : ([Invert], "needs `bit` beside it; to reverse a number, give its signal a negative scale");
        foreach (var key in unfit.Keys.Where(t.Has))
            t.Refuse(key, unfit.Reason);
        if (t.Get(Wraps) == true && (t.Get(Type) == RegisterType.Float32 || t.Has(Sign)))
            t.Refuse(Wraps, "is for integers without `sign`; remove it");
        if ((t.Get(Input) ?? t.Get(Holding)) + new RegisterFormat(t.Get(Type)).Words > 65536)
            t.Refuse(Type, "takes two registers, and there is none after 65535");
    }
}
