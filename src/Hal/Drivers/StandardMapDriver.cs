using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Drivers;

/// <summary>A PLC that offers the <see cref="StandardMap"/>. Its channels bind themselves, but for the second map's accessories.</summary>
public sealed class StandardMapDriver : IDriver
{
    private static readonly RegisterFormat Word = new(RegisterType.Uint16);

    private static readonly (ChannelInfo Info, Register Register)[] Common =
    [
        .. Pair(Quantity.Position, RegisterKind.Input, StandardMap.Position),
        .. Pair(Quantity.Velocity, RegisterKind.Holding, StandardMap.Velocity),
        Fixed(
            "stop_circuit", Role.StopCircuit, new Register(RegisterKind.Input, StandardMap.Status, Word, 1 << StandardMap.StopCircuitBit)),
        Fixed("drives_ready", Role.DrivesReady, new Register(RegisterKind.Input, StandardMap.Status, Word, 1 << StandardMap.ReadyBit)),
        Fixed("sample_counter", Role.SampleCounter, new Register(RegisterKind.Input, StandardMap.Counter, Word)),
        Fixed("enable", Role.Enable, new Register(RegisterKind.Holding, StandardMap.Enable, Word)),
        Fixed("heartbeat", Role.Heartbeat, new Register(RegisterKind.Holding, StandardMap.Heartbeat, Word)),
    ];

    private static readonly (ChannelInfo Info, Register Register)[] Stresses = [.. Pair(Quantity.Stress, RegisterKind.Input, StandardMap.Stress)];

    private static readonly (ChannelInfo Info, Register Register)[] First = [.. Stresses, .. Common];

    private static readonly (ChannelInfo Info, Register Register)[] Second =
    [
        (new ChannelInfo("force", Role.Measurement) { Carries = new SignalKind(Quantity.Force, 0), MeanOf = ["stress_left", "stress_right"] },
            Float(RegisterKind.Input, StandardMap.Force)),
        .. Stresses.Select(each => (each.Info with { Carries = null }, each.Register)),
        .. Common,
        (new ChannelInfo("temperature", Role.Measurement), Float(RegisterKind.Input, StandardMap.Temperature)),
        (new ChannelInfo("extension", Role.Measurement), Float(RegisterKind.Input, StandardMap.Extension)),
        (new ChannelInfo("furnace", Role.Velocity), Float(RegisterKind.Holding, StandardMap.Furnace)),
        (new ChannelInfo("quench", Role.OnOff), Float(RegisterKind.Holding, StandardMap.Quench)),
    ];

    private static readonly Key<int> Version = Key.WithDefault(
        "map", Shape.Whole(1, 2), 1,
        "2 reads the force, takes only the ends' difference from the stresses, and offers the channels temperature, extension, furnace and quench.");

    public string Name => "standard-map";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table(
        [ModbusDevice.Url, ModbusDevice.Unit, Version],
        t => At(t.Get(ModbusDevice.Url), (byte)t.Get(ModbusDevice.Unit), t.Get(Version)),
        ModbusDevice.NoBroadcast);

    /// <summary>A rig that consists of one such device. With accessories it has the second map, which gives the force.</summary>
    public static Wiring WiringFor(ModbusEndpoint endpoint, params IReadOnlyList<Accessory> accessories) => new(
        new Dictionary<string, DeviceSettings> { ["press"] = At(endpoint, StandardMap.Unit, version: accessories.Count == 0 ? 1 : 2) },
        [.. accessories.Select(SignalKind.Of).Select(kind => new Signal(kind, new ChannelName("press", kind.Name), Scaling.None))],
        []);

    /// <summary>Opens that rig and takes a first reading. It writes nothing.</summary>
    /// <exception cref="InputException">The device cannot be reached, or does not offer the map.</exception>
    public static IRig Connect(ModbusEndpoint endpoint) => new DeviceRig(WiringFor(endpoint), areaMm2: 1, periodS: 0).Connect(Board.OfThisMachine);

    private static DeviceSettings At(ModbusEndpoint endpoint, byte unit, int version)
    {
        var channels = version == 1 ? First : Second;
        var map = new RegisterMap(endpoint, unit, channels.ToDictionary(each => each.Info.Name, each => each.Register))
        {
            MaxGap = StandardMap.InputCount,
            Mark = new Register(RegisterKind.Input, StandardMap.Status, Word),
        };
        return new DeviceSettings($"{endpoint}", [.. channels.Select(each => each.Info)], bound => new MappedUnit(map, bound))
        {
            SharesAddress = true,
        };
    }

    private static IEnumerable<(ChannelInfo, Register)> Pair(Quantity quantity, RegisterKind kind, int address) =>
        Enumerable.Range(0, 2).Select(end => new SignalKind(quantity, end)).Select(signal => (
            new ChannelInfo(signal.Name, signal.Role) { Carries = signal },
            Float(kind, address + (signal.End * StandardMap.Number.Words))));

    private static Register Float(RegisterKind kind, int address) => new(kind, address, StandardMap.Number);

    private static (ChannelInfo, Register) Fixed(string name, Role role, Register register) =>
        (new ChannelInfo(name, role) { BindsItself = true }, register);
}
