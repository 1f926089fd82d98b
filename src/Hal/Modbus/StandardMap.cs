using Stressloop.Hal.Devices;
using Stressloop.Hal.Drivers;

namespace Stressloop.Hal.Modbus;

/// <summary>The register map that needs no configuration: what <c>plant</c> serves, and what a PLC in front of a press can offer.</summary>
public static class StandardMap
{
    public const byte Unit = 1;

    /// <summary>Input registers. Stress and position are each a float for the left end, then one for the right.</summary>
    public const int Stress = 0, Position = 4, Status = 8, Counter = 9, InputCount = 10;

    /// <summary>Bits of <see cref="Status"/>.</summary>
    public const int StopCircuitBit = 0, ReadyBit = 1;

    /// <summary>Holding registers.</summary>
    public const int Velocity = 0, Enable = 4, Heartbeat = 5, HoldingCount = 6;

    /// <summary>Further input registers of the second map, each a float: kN, °C and mm. NaN stands for a sensor that is missing or broken.</summary>
    public const int Force = 10, Temperature = 12, Extension = 14, SecondInputCount = 16;

    /// <summary>The further holding registers of the second map: a float in °C, which is 0 while the heating is off.</summary>
    public const int Furnace = 6, SecondHoldingCount = 8;

    public static RegisterFormat Number => new(RegisterType.Float32, WordOrder.Abcd);

    /// <summary>A rig that consists of one device with this map.</summary>
    public static Wiring WiringFor(ModbusEndpoint endpoint) =>
        new(new Dictionary<string, DeviceSettings> { ["press"] = StandardMapDriver.At(endpoint, Unit) }, [], []);

    /// <summary>The same with the second map, which gives the force, and these of its accessories.</summary>
    public static Wiring WiringFor(ModbusEndpoint endpoint, IEnumerable<Quantity> accessories) => new(
        new Dictionary<string, DeviceSettings> { ["press"] = StandardMapDriver.At(endpoint, Unit, version: 2) },
        [.. accessories.Select(quantity => new SignalKind(quantity, 0)).Select(kind => new Signal(kind, new ChannelName("press", kind.Name), Scaling.None))],
        []);

    /// <summary>Opens that rig and takes a first reading. It writes nothing.</summary>
    /// <exception cref="Config.InputException">The device cannot be reached, or does not offer the map.</exception>
    public static IRig Connect(ModbusEndpoint endpoint) =>
        new DeviceRig(WiringFor(endpoint), areaMm2: 1, periodS: 0).Connect(Board.OfThisMachine);
}
