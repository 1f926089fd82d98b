using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.EtherCat.Master;
using Stressloop.Hal.EtherCat.Protocol;

namespace Stressloop.Hal.EtherCat.Drivers;

/// <summary>The keys that both EtherCAT drivers have.</summary>
internal static class SlaveKeys
{
    // The longest time that a slave's watchdog register holds, and the longest path of a Unix socket.
    private const double LongestWatchdogMs = 6500;
    private const int LongestInterface = 100;

    private static readonly Key<string> Interface = Key.Required(
        "interface",
        Shape.Text.Select(name => name.Length > 0 && System.Text.Encoding.UTF8.GetByteCount(name) <= LongestInterface && !name.Any(char.IsControl)
            ? name
            : throw new FormatException("is no interface's name; `ip link` lists them")),
        "The line's network interface.", "\"eth1\"");

    private static readonly Key<int> Position = Key.Required(
        "position", Shape.Whole(0, 1023), "The slave's place on the line, from 0, as `probe --ethercat` lists it.", "1");

    private static readonly Key<string?> Product = Key.Optional(
        "product", Shape.Text, "The order number that the slave must have; its variants pass too. Absent: whatever is there.", "\"EL3356\"");

    private static readonly Key<double> Watchdog = Key.WithDefault(
        "watchdog_ms", Shape.Number(1, LongestWatchdogMs), 100,
        "How long the slave may go without outputs before it comes to rest.");

    private static readonly Key<bool> Vouched = Key.WithDefault(
        "safe_on_watchdog", Shape.Flag, false,
        "You have set the slave's watchdog to stop its ram, and tried that. Its reaction is left alone.");

    private static readonly Key<bool?> Sync0 = Key.OptionalValue(
        "sync0", Shape.Flag, "Whether the slave runs on the distributed clock's pulse. Absent: a drive does if it can, and a terminal does not.", "true");

    private static readonly Key<ObjectAddress> Object = Key.Required(
        "object", Shape.Text.Select(ObjectAddress.Parse), "Its index and subindex, in hexadecimal.", "\"6000:11\"");

    private static readonly Key<ObjectType> Type = Key.Required("type", Shape.Choice<ObjectType>(), "The kind of number.", "\"int16\"");
    private static readonly Key<double> Value = Key.Required("value", Shape.Number(-1e12, 1e12), "What is written.", "0");

    private static readonly Shape<IReadOnlyList<ObjectValue>> Values = Shape.List(Shape.Table([Object, Type, Value], ReadValue, ValueFitsType), 0, 256);

    private static readonly Key<IReadOnlyList<ObjectValue>> Startup = Key.WithDefault(
        "startup", Values, [], "Objects that are written in this order whenever the slave is set up.");

    private static readonly Key<IReadOnlyList<ObjectValue>> Fixed = Key.WithDefault(
        "fixed_outputs", Values, [], "Outputs that have this value in every cycle, such as a mode's bit or a torque limit. Any other that is not bound is 0.");

    private static readonly Key<int?> Bit = Key.OptionalValue("bit", Shape.Whole(0, 31), "Makes the channel one bit of an integer.", "0");
    private static readonly Key<bool> Invert = Key.WithDefault("invert", Shape.Flag, false, "Whether an input's bit is 0 for true.");
    private static readonly Key<bool?> Wraps = Key.OptionalValue(
        "wraps", Shape.Flag, "Whether a position here is a counter that wraps round. Absent: true for 32-bit integers, and on an encoder terminal.", "true");

    public static Key[] Common => [Interface, Position, Product, Watchdog, Vouched, Sync0, Startup, Fixed];

    public static Shape<IReadOnlyDictionary<string, ObjectFormat>> Channels { get; } =
        Shape.Map(Shape.Table([Object, Type, Bit, Invert, Wraps], ReadChannel, BitOrNumber));

    public static SlaveSettings Read(Table t) =>
        new(t.Get(Interface), t.Get(Position), t.Get(Product)?.Trim(), t.Get(Watchdog), t.Get(Vouched), t.Get(Sync0), t.Get(Startup))
        {
            FixedOutputs = t.Get(Fixed),
        };

    public static DeviceSettings Describe(SlaveSettings slave, IReadOnlyList<ChannelInfo> channels, Func<IReadOnlyList<Channel>, Device> create) =>
        new($"position {slave.Position} on {slave.Interface}", channels, create) { HasWatchdog = true, WatchdogS = slave.WatchdogMs / 1e3 };

    private static ObjectFormat ReadChannel(Table t) => new(t.Get(Object), t.Get(Type), t.Get(Bit), t.Get(Invert), t.Get(Wraps));

    private static ObjectValue ReadValue(Table t)
    {
        var format = new ObjectFormat(t.Get(Object), t.Get(Type));
        return new ObjectValue(format.Object, format.Encode(t.Get(Value)), format.Bits);
    }

    private static void ValueFitsType(Table t)
    {
        var (value, (min, max)) = (t.Get(Value), new ObjectFormat(default, t.Get(Type)).Range);
        if (t.Get(Type) != ObjectType.Float32 && (value < min || value > max || !double.IsInteger(value)))
            t.Refuse(Value, FormattableString.Invariant($"does not fit its `type`; write a whole number from {min} to {max}"));
    }

    private static void BitOrNumber(Table t)
    {
        var format = ReadChannel(t);
        if (format.Bit is { } bit && (format.Type is ObjectType.Bit or ObjectType.Float32 || bit >= format.Bits))
            t.Refuse(Bit, "is no bit of this `type`; it needs an integer that is wide enough");
        if (t.Has(Invert) && !format.IsFlag)
            t.Refuse(Invert, "is for a bit; to reverse a number, give its signal a negative scale");
        if (format.Wraps == true && (format.IsFlag || format.Type == ObjectType.Float32))
            t.Refuse(Wraps, "is for integers; remove it");
    }
}
