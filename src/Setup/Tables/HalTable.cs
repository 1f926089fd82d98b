using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Hal.Devices;

namespace Stressloop.Setup.Tables;

/// <param name="Wiring">The devices and signals as the file gives them, before any calibration.</param>
/// <param name="CalibrationPath">Where <c>calibrate</c> saves.</param>
/// <param name="CalibrationIsNamed">Whether the config names that file, which must then exist.</param>
public sealed record HalSettings(Wiring Wiring, string CalibrationPath, bool CalibrationIsNamed);

/// <summary>The <c>[hal]</c> table. Each driver declares its own keys.</summary>
public static class HalTable
{
    private static readonly Shape<ChannelName> ChannelShape = Shape.Text.Select(ChannelName.Parse);

    private static readonly Key<ChannelName> Channel = Key.Required(
        "channel", ChannelShape, "The device and its channel.", "\"cell.force\"");
    private static readonly Key<double> Scale = Key.WithDefault(
        "scale", ScaleShape, 1,
        "signal = scale · (raw − zero) + offset. Negative reverses it.");

    private static readonly Key<double> Zero = Key.WithDefault(
        "zero", RawShape, 0, "The channel's value for no load, or for a ram at rest.");
    private static readonly Key<double> Offset = Key.WithDefault("offset", RawShape, 0, "Added after scaling, in the signal's unit.");
    private static readonly Key<IReadOnlyList<double>?> Valid = Key.Optional(
        "valid", Shape.List(RawShape, 2, 2),
        "The channel's sound range. A reading outside it trips.", "[0.2, 3.1]");

    private static readonly (SignalKind Kind, Key<Signal?> Key)[] Analogue =
        [.. SignalKind.All.Concat(Accessories.All.ToArray().Select(SignalKind.Of)).Select(kind => (kind, Declare(kind)))];

    private static readonly (Role Role, Key<IReadOnlyList<ChannelName>> Key)[] Discretes =
    [
        Declare(Role.StopCircuit, "Channels that are all true while the emergency-stop circuit is closed."),
        Declare(Role.DrivesReady, "Channels that are all true while the drives have no fault."),
        Declare(Role.DrivesEnabled,
            "Channels that are all true once the drives are enabled and their brakes released."),
        Declare(Role.SampleCounter, "Channels that change with each new sample. While one stands still, the data are stale."),
        Declare(Role.Enable, "Channels that let the drives move."),
        Declare(Role.Heartbeat,
            "Channels that change every cycle, for the press's watchdog. A bit toggles."),
    ];

    private static readonly Key<IReadOnlyDictionary<string, DeviceSettings>> Devices = Key.Required(
        "devices", Shape.Map(DriverCatalog.Device), "The devices, by your own names.",
        "{ plc = { driver = \"standard-map\", url = \"…\" } }");

    private static readonly Key<Bindings> Signals = Key.Defaulted(
        "signals",
        Shape.Table([.. Analogue.Select(each => each.Key), .. Discretes.Select(each => each.Key)], ReadBindings, StressOrForce),
        "Which channel carries each signal. A standard-map device binds all of its own, and a cia402 drive its enable, ready and enabled.");

    private static readonly Key<double> EnableTimeout = Key.WithDefault(
        "enable_timeout_s", Shape.Number(0.01, 120), Wiring.DefaultEnableTimeoutS,
        "How long `drives_enabled` may take to follow the enable, before a trip.");

    private static readonly Key<string?> CalibrationFile = Key.Optional(
        "calibration",
        Shape.FilePath,
        "The file from `calibrate`, whose scales and zeros replace those here. Absent: any NAME.calibration.toml beside this file.",
        "\"press.calibration.toml\"");

    public static Key<HalSettings?> Root { get; } = Key.Optional(
        "hal", Shape.Table([Devices, Signals, EnableTimeout, CalibrationFile], Build), "The devices and their signals. Absent: the simulated press.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    internal static IEnumerable<Action<Table>> Rules => [WiringRules.Complete, WiringRules.FitsThePeriod];

    public static Shape<double> RawShape => Shape.Number(-1e12, 1e12);

    public static Shape<double> ScaleShape =>
        RawShape.Select(scale =>
            Math.Abs(scale) >= 1e-15 ? scale : throw new FormatException("is 0, which makes every value the same; write the real scale"));

    /// <summary>The key under <c>[hal.signals]</c>.</summary>
    public static string NameOf(Role role) => System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(role.ToString());

    internal static bool Binds(Table root, Accessory accessory) => root.Get(Root)?.Wiring.Find(accessory) is not null;

    private static Key<Signal?> Declare(SignalKind kind)
    {
        string what = kind.Quantity switch
        {
            Quantity.Stress => "The stress at that face. An end without a ram needs none, and then reads as the other.",
            Quantity.Force => "Or the force there, which is divided by the specimen's area.",
            Quantity.Position => "That ram's position. Absent: the sum of its commands, which cannot show that it stalls or runs away.",
            Quantity.Velocity => "That ram's velocity command.",
            Quantity.Accessory => kind.Accessory!.Meaning,
        };
        Key[] keys = kind.Role != Role.Measurement ? [Channel, Scale, Zero] : [Channel, Scale, Zero, Offset, Valid];
        return Key.Optional(kind.Key, Shape.Table(keys, t => ReadSignal(kind, t)), what, "{ channel = \"device.channel\", scale = 1 }");
    }

    private static (Role, Key<IReadOnlyList<ChannelName>>) Declare(Role role, string description) =>
        (role, Key.WithDefault(NameOf(role), Shape.List(ChannelShape, 0, 16), [], description));

    private static Signal ReadSignal(SignalKind kind, Table t)
    {
        if (kind.Role != Role.Measurement)
            return new Signal(kind, t.Get(Channel), new Scaling(t.Get(Scale), t.Get(Zero)));
        if (t.Get(Valid) is [var low, var high] && low >= high)
            t.Refuse(Valid, "is empty; write the lower value first");
        var scaling = new Scaling(t.Get(Scale), t.Get(Zero) - (t.Get(Offset) / t.Get(Scale)));
        return new Signal(kind, t.Get(Channel), scaling, t.Get(Valid) is [var min, var max] ? (min, max) : null);
    }

    private static Bindings ReadBindings(Table t) => new(
        [.. Analogue.Select(each => t.Get(each.Key)).OfType<Signal>()],
        [.. Discretes.SelectMany(each => t.Get(each.Key).Select(channel => new Discrete(each.Role, channel)))]);

    private static void StressOrForce(Table t)
    {
        foreach (var (kind, key) in Analogue.Where(each => each.Kind.Quantity == Quantity.Force && t.Has(each.Key)))
            t.RefuseSecondOf(Analogue.First(each => each.Kind == kind.Place).Key, key);
    }

    private static HalSettings Build(Table t)
    {
        var wiring = new Wiring(t.Get(Devices), t.Get(Signals).Analogue, t.Get(Signals).Discretes) { EnableTimeoutS = t.Get(EnableTimeout) };
        WiringRules.ChannelsFit(t, wiring);
        return new HalSettings(
            wiring, t.Get(CalibrationFile) ?? Path.ChangeExtension(Path.GetFullPath(t.File), ".calibration.toml"), t.Has(CalibrationFile));
    }

    private sealed record Bindings(IReadOnlyList<Signal> Analogue, IReadOnlyList<Discrete> Discretes);
}
