using System.Collections.Concurrent;
using Stressloop.Hal.Modbus;
using Stressloop.Support;

namespace Stressloop.Hal.Tests.Emulators;

/// <summary>Plain registers on any number of units. Only those that have been given a value exist.</summary>
internal sealed class Registers : IRegisterBank
{
    private readonly ConcurrentDictionary<(int Unit, RegisterKind Kind, int Address), ushort> values = [];

    /// <summary>Called after each write with the unit and the first address.</summary>
    public Action<int, int>? Written { get; set; }

    public ushort this[int unit, int holding] => values[(unit, RegisterKind.Holding, holding)];

    public Registers Set(int unit, RegisterKind kind, int address, params int[] words)
    {
        foreach (var (i, word) in words.Index())
            values[(unit, kind, address + i)] = (ushort)word;
        return this;
    }

    public bool Serves(byte unit) => values.Any(register => register.Key.Unit == unit);

    public ModbusRefusal Read(byte unit, RegisterKind kind, int address, Span<ushort> words)
    {
        for (int i = 0; i < words.Length; i++)
        {
            if (!values.TryGetValue((unit, kind, address + i), out words[i]))
                return ModbusRefusal.IllegalAddress;
        }

        return ModbusRefusal.None;
    }

    public ModbusRefusal Write(byte unit, int address, ReadOnlySpan<ushort> words)
    {
        if (Read(unit, RegisterKind.Holding, address, new ushort[words.Length]) != ModbusRefusal.None)
            return ModbusRefusal.IllegalAddress;
        Set(unit, RegisterKind.Holding, address, [.. words.ToArray().Select(word => (int)word)]);
        Written?.Invoke(unit, address);
        return ModbusRefusal.None;
    }
}

/// <summary>A register bank served on loopback or on a pair of pseudo-terminals.</summary>
internal sealed class ServedBank : IDisposable
{
    private readonly SerialPair? cable;

    public ServedBank(string transport, IRegisterBank bank, int timeoutMs = 1000)
    {
        cable = transport == "rtu" ? new SerialPair() : null;
        Wire = new FaultyWire(bank);
        Server = new ModbusServer(
            ModbusEndpoint.Parse(cable is null ? "modbus-tcp://127.0.0.1:0" : $"modbus-rtu://{cable.Far}?gap_us=0"), Wire).Start();
        Wire.Attach(Server);
        Url = cable is null ? $"{Server.Endpoint}" : $"modbus-rtu://{cable.Near}?baud=921600&gap_us=0&timeout_ms={timeoutMs}";
    }

    public ModbusServer Server { get; }

    public FaultyWire Wire { get; }

    public string Url { get; }

    public ModbusClient Connect() => ModbusEndpoint.Parse(Url).Connect();

    public void SetPlugged(bool plugged)
    {
        if (cable is null)
            Server.Offline = !plugged;
        else if (plugged)
            cable.Plug();
        else
            cable.Unplug();
    }

    public void Dispose()
    {
        Server.Dispose();
        cable?.Dispose();
    }
}
