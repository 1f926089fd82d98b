namespace Stressloop.Hal.Modbus;

/// <summary>Consecutive registers, from a zero-based address.</summary>
public sealed record RegisterBlock(int Address, ushort[] Words)
{
    public RegisterBlock(int address, int count)
        : this(address, new ushort[count])
    {
    }

    public static RegisterBlock None { get; } = new(0, 0);

    public override string ToString() => Words.Length == 1 ? $"{Address}" : $"{Address}–{Address + Words.Length - 1}";
}

/// <summary>A request that is built once and sent every cycle. It sends <c>written</c>, and a good reply fills <c>read</c>.</summary>
public sealed class ModbusRequest(byte unit, ModbusFunction function, RegisterBlock read, RegisterBlock written)
{
    public byte Unit => unit;

    public ModbusFunction Function => function;

    public RegisterBlock Read => read;

    public RegisterBlock Written => written;

    public int RequestBytes => function switch
    {
        ModbusFunction.WriteMany => 6 + (2 * written.Words.Length),
        ModbusFunction.WriteAndRead => 10 + (2 * written.Words.Length),
        _ => 5,
    };

    public int ReplyBytes => read.Words.Length == 0 ? 5 : 2 + (2 * read.Words.Length);

    /// <summary>When it last went out over TCP, and as which transaction.</summary>
    internal (long AtNs, long Transaction) LastSent { get; set; }

    /// <summary>How many requests a serial bus had carried when this one was first held back; null unless it waits.</summary>
    internal long? WaitsSince { get; set; }

    public static ModbusRequest ReadInput(byte unit, int address, int count) =>
        new(unit, ModbusFunction.ReadInput, new(address, count), RegisterBlock.None);

    public static ModbusRequest ReadHolding(byte unit, int address, int count) =>
        new(unit, ModbusFunction.ReadHolding, new(address, count), RegisterBlock.None);

    public static ModbusRequest WriteMany(byte unit, int address, params ushort[] words) =>
        new(unit, ModbusFunction.WriteMany, RegisterBlock.None, new(address, words));

    public static ModbusRequest WriteOne(byte unit, int address, ushort word) =>
        new(unit, ModbusFunction.WriteOne, RegisterBlock.None, new(address, [word]));

    public override string ToString() => function switch
    {
        ModbusFunction.ReadInput => $"reading input {read} of unit {unit}",
        ModbusFunction.ReadHolding => $"reading holding {read} of unit {unit}",
        ModbusFunction.WriteAndRead => $"writing holding {written} and reading {read} of unit {unit} (function 23)",
        _ => $"writing holding {written} of unit {unit} (function {(int)function})",
    };

    /// <summary>Writes the payload and returns its length.</summary>
    internal int Encode(Span<byte> payload)
    {
        payload[0] = (byte)function;
        if (function == ModbusFunction.WriteOne)
            return Payload.PutWords(payload, 1, (ushort)written.Address, written.Words[0]);
        int at = 1;
        if (read.Words.Length > 0)
            at = Payload.PutWords(payload, at, (ushort)read.Address, (ushort)read.Words.Length);
        if (written.Words.Length > 0)
            at = Payload.PutCountedWords(
                payload, Payload.PutWords(payload, at, (ushort)written.Address, (ushort)written.Words.Length), written.Words);
        return at;
    }

    /// <summary>Whether the payload has exactly the form of an answer to this request, a refusal included.</summary>
    internal bool IsAnsweredBy(ReadOnlySpan<byte> payload)
    {
        if (payload.Length == 2)
            return payload[0] == ((byte)function | Payload.RefusalFlag);
        if (payload.Length != ReplyBytes || payload[0] != (byte)function)
            return false;
        return read.Words.Length > 0
            ? payload[1] == 2 * read.Words.Length
            : Payload.Word(payload, 1) == written.Address
                && Payload.Word(payload, 3) == (function == ModbusFunction.WriteOne ? written.Words[0] : written.Words.Length);
    }
}
