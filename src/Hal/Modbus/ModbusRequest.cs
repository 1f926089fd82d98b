namespace Stressloop.Hal.Modbus;

/// <summary>Consecutive registers, from a zero-based address. A coil or a discrete input takes a word of 0 or 1.</summary>
public sealed record RegisterBlock(int Address, ushort[] Words)
{
    public RegisterBlock(int address, int count)
        : this(address, new ushort[count])
    {
    }

    public static RegisterBlock None { get; } = new(0, 0);

    internal bool Covers(int address, int words) => Address <= address && address + words <= Address + Words.Length;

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
        ModbusFunction.WriteMany or ModbusFunction.WriteCoils => 6 + BytesOf(written),
        ModbusFunction.WriteAndRead => 10 + BytesOf(written),
        _ => 5,
    };

    public int ReplyBytes => read.Words.Length == 0 ? 5 : 2 + BytesOf(read);

    internal RegisterKind Kind => function switch
    {
        ModbusFunction.ReadInput => RegisterKind.Input,
        ModbusFunction.ReadDiscrete => RegisterKind.Discrete,
        ModbusFunction.ReadCoils or ModbusFunction.WriteCoil or ModbusFunction.WriteCoils => RegisterKind.Coil,
        _ => RegisterKind.Holding,
    };

    internal bool IsOnBits => Kind is RegisterKind.Coil or RegisterKind.Discrete;

    /// <summary>Whether it writes one value, and is answered with a copy of itself.</summary>
    internal bool IsSingleWrite => function is ModbusFunction.WriteOne or ModbusFunction.WriteCoil;

    /// <summary>When it may next have a lost link opened for itself.</summary>
    internal long MayReopenAtNs { get; set; }

    /// <summary>When it last went out over TCP, and as which transaction.</summary>
    internal (long AtNs, long Transaction) LastSent { get; set; }

    /// <summary>How many requests a serial bus had carried when this one was first held back; null unless it waits.</summary>
    internal long? WaitsSince { get; set; }

    private ushort SingleValue => !IsOnBits ? written.Words[0] : written.Words[0] == 0 ? (ushort)0 : (ushort)0xFF00;

    public static ModbusRequest ReadInput(byte unit, int address, int count) =>
        new(unit, ModbusFunction.ReadInput, new(address, count), RegisterBlock.None);

    public static ModbusRequest ReadHolding(byte unit, int address, int count) =>
        new(unit, ModbusFunction.ReadHolding, new(address, count), RegisterBlock.None);

    public static ModbusRequest WriteMany(byte unit, int address, params ushort[] words) =>
        new(unit, ModbusFunction.WriteMany, RegisterBlock.None, new(address, words));

    public static ModbusRequest WriteOne(byte unit, int address, ushort word) =>
        new(unit, ModbusFunction.WriteOne, RegisterBlock.None, new(address, [word]));

    public override string ToString()
    {
        string kind = Kind.ToString().ToLowerInvariant();
        return written.Words.Length == 0 ? $"reading {kind} {read} of unit {unit}"
            : read.Words.Length == 0 ? $"writing {kind} {written} of unit {unit} (function {(int)function})"
            : $"writing {kind} {written} and reading {read} of unit {unit} (function {(int)function})";
    }

    internal static ModbusRequest ReadOf(byte unit, RegisterKind kind, RegisterBlock block)
    {
        var function = kind switch
        {
            RegisterKind.Input => ModbusFunction.ReadInput,
            RegisterKind.Holding => ModbusFunction.ReadHolding,
            RegisterKind.Coil => ModbusFunction.ReadCoils,
            _ => ModbusFunction.ReadDiscrete,
        };
        return new ModbusRequest(unit, function, block, RegisterBlock.None);
    }

    /// <summary>Writes the payload and returns its length.</summary>
    internal int Encode(Span<byte> payload)
    {
        payload[0] = (byte)function;
        if (IsSingleWrite)
            return Payload.PutWords(payload, 1, (ushort)written.Address, SingleValue);
        int at = 1;
        if (read.Words.Length > 0)
            at = Payload.PutWords(payload, at, (ushort)read.Address, (ushort)read.Words.Length);
        if (written.Words.Length == 0)
            return at;
        at = Payload.PutWords(payload, at, (ushort)written.Address, (ushort)written.Words.Length);
        return IsOnBits ? Payload.PutCountedBits(payload, at, written.Words) : Payload.PutCountedWords(payload, at, written.Words);
    }

    /// <summary>Whether the payload has exactly the form of an answer to this request, a refusal included.</summary>
    internal bool IsAnsweredBy(ReadOnlySpan<byte> payload)
    {
        if (payload.Length == 2)
            return payload[0] == ((byte)function | Payload.RefusalFlag);
        if (payload.Length != ReplyBytes || payload[0] != (byte)function)
            return false;
        return read.Words.Length > 0
            ? payload[1] == BytesOf(read)
            : Payload.Word(payload, 1) == written.Address && Payload.Word(payload, 3) == (IsSingleWrite ? SingleValue : written.Words.Length);
    }

    /// <summary>Fills <see cref="Read"/> from a good answer.</summary>
    internal void Decode(ReadOnlySpan<byte> payload)
    {
        if (IsOnBits)
            Payload.GetBits(payload[2..], read.Words);
        else
            Payload.GetWords(payload[2..], read.Words);
    }

    private int BytesOf(RegisterBlock block) => IsOnBits ? Payload.BytesForBits(block.Words.Length) : 2 * block.Words.Length;
}
