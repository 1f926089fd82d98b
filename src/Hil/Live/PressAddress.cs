using Stressloop.Hal.Links;
using Stressloop.Hal.Modbus;
using Stressloop.Rigs;

namespace Stressloop.Hil.Live;

/// <summary>Where a simulated press is served: on the standard Modbus map, or else behind simulated terminals on an adapter.</summary>
public sealed record PressAddress(ModbusEndpoint? Modbus, string? Adapter = null)
{
    public static implicit operator PressAddress(ModbusEndpoint endpoint) => new(endpoint);

    /// <exception cref="Config.InputException">It is no such URL.</exception>
    public static PressAddress Parse(string url) => SimulatedTerminals.AdapterOf(url) is { } adapter ? new(null, adapter) : new(ModbusEndpoint.Parse(url));

    /// <summary>Terminals behind a socket that has a name but no file, and needs no permission.</summary>
    public static PressAddress NewTerminals() => new(null, $"{FramePort.SimulatedPrefix}@stressloop-{Guid.NewGuid():N}");

    public override string ToString() => Modbus?.ToString() ?? SimulatedTerminals.Scheme + Adapter;
}
