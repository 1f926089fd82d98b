using Stressloop.Hal;
using Stressloop.Hal.Modbus;

namespace Stressloop.Plant.Serving;

/// <summary>The wire by which a served press gets its commands and gives its readings.</summary>
public interface IPressLink : IDisposable
{
    /// <summary>Counts the commands that have come.</summary>
    long Commands { get; }

    RigCommand Command { get; }

    /// <summary>Answers what comes by the deadline, and returns after the first of it.</summary>
    void ServeOnce(long deadlineNs);

    void Publish(in RigReading reading);
}

/// <summary>The standard Modbus map.</summary>
public sealed class StandardMapLink : IPressLink
{
    private readonly StandardMapBank bank = new() { IsSimulated = true };

    /// <exception cref="Config.InputException">The address or port cannot be used.</exception>
    public StandardMapLink(ModbusEndpoint endpoint) => Modbus = new ModbusServer(endpoint, bank);

    /// <summary>Where it listens, and its hooks for faults on the bus.</summary>
    public ModbusServer Modbus { get; }

    /// <summary>The specimen's area. With one, the second standard map is served too.</summary>
    public double? AreaMm2 { get => bank.AreaMm2; set => bank.AreaMm2 = value; }

    public long Commands => bank.Writes;

    public RigCommand Command => bank.Command;

    public void ServeOnce(long deadlineNs) => Modbus.ServeOnce(deadlineNs);

    public void Publish(in RigReading reading) => bank.Publish(reading);

    public void Dispose() => Modbus.Dispose();
}
