using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Hal.Modbus;

namespace Stressloop.Hal.Drivers;

/// <summary>A PLC that offers the <see cref="StandardMap"/>. All of its channels bind themselves.</summary>
public sealed class StandardMapDriver : IDriver
{
    private static readonly RegisterFormat Word = new(RegisterType.Uint16);

    private static readonly (ChannelInfo Info, Register Register)[] Channels =
    [
        .. Pair(Quantity.Stress, RegisterKind.Input, StandardMap.Stress),
        .. Pair(Quantity.Position, RegisterKind.Input, StandardMap.Position),
        .. Pair(Quantity.Velocity, RegisterKind.Holding, StandardMap.Velocity),
        Fixed(
            "stop_circuit", Role.StopCircuit, new Register(RegisterKind.Input, StandardMap.Status, Word, 1 << StandardMap.StopCircuitBit)),
        Fixed("drives_ready", Role.DrivesReady, new Register(RegisterKind.Input, StandardMap.Status, Word, 1 << StandardMap.ReadyBit)),
        Fixed("sample_counter", Role.SampleCounter, new Register(RegisterKind.Input, StandardMap.Counter, Word)),
        Fixed("enable", Role.Enable, new Register(RegisterKind.Holding, StandardMap.Enable, Word)),
        Fixed("heartbeat", Role.Heartbeat, new Register(RegisterKind.Holding, StandardMap.Heartbeat, Word)),
    ];

    public string Name => "standard-map";

    public TableShape<DeviceSettings> Keys { get; } = Shape.Table(
        [ModbusDevice.Url, ModbusDevice.Unit], t => At(t.Get(ModbusDevice.Url), (byte)t.Get(ModbusDevice.Unit)), ModbusDevice.NoBroadcast);

    internal static DeviceSettings At(ModbusEndpoint endpoint, byte unit)
    {
        var map = new RegisterMap(
            endpoint, unit, Channels.ToDictionary(each => each.Info.Name, each => each.Register))
        { MaxGap = StandardMap.InputCount };
        return new DeviceSettings($"{endpoint}", [.. Channels.Select(each => each.Info)], bound => new MappedUnit(map, bound))
        {
            SharesAddress = true,
        };
    }

    private static IEnumerable<(ChannelInfo, Register)> Pair(Quantity quantity, RegisterKind kind, int address) =>
        Enumerable.Range(0, 2).Select(end => new SignalKind(quantity, end)).Select(signal => (
            new ChannelInfo(signal.Name, signal.Role) { Carries = signal },
            new Register(kind, address + (signal.End * StandardMap.Number.Words), StandardMap.Number)));

    private static (ChannelInfo, Register) Fixed(string name, Role role, Register register) =>
        (new ChannelInfo(name, role) { BindsItself = true }, register);
}
