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

    public static RegisterFormat Number => new(RegisterType.Float32, WordOrder.Abcd);

    /// <summary>A rig that consists of one device with this map.</summary>
    public static Wiring WiringFor(ModbusEndpoint endpoint) =>
        new(new Dictionary<string, DeviceSettings> { ["press"] = StandardMapDriver.At(endpoint, Unit) }, [], []);

    /// <summary>Opens that rig and takes a first reading. It writes nothing.</summary>
    /// <exception cref="Config.InputException">The device cannot be reached, or does not offer the map.</exception>
    public static IRig Connect(ModbusEndpoint endpoint) =>
        new DeviceRig(WiringFor(endpoint), areaMm2: 1, periodS: 0).Connect(Board.OfThisMachine);
}
