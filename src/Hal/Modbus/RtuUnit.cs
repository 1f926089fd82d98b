namespace Stressloop.Hal.Modbus;

/// <summary>What a client knows of one unit on a serial bus.</summary>
internal struct RtuUnit
{
    public OwedReplies Owed;
    public long RestsUntilNs;

    /// <summary>Bit n is set when some request reads n registers.</summary>
    private UInt128 readLengths;
    private ModbusRequest? longestRead;

    /// <summary>A read of a length that no other request has; null until there is another.</summary>
    public ModbusRequest? Marker { get; private set; }

    /// <summary>Keeps the marker's length apart from this read's. Only a length that is new allocates.</summary>
    public void Expect(ModbusRequest read)
    {
        int words = read.Read.Words.Length;
        if (((readLengths >> words) & 1) != 0)
            return;
        if (words == Marker?.Read.Words.Length)
            Owed = Owed.AllAsReads();
        readLengths |= UInt128.One << words;
        // Within the longest read, the marker's registers are sure to exist.
        if (longestRead is null || words > longestRead.Read.Words.Length)
            longestRead = read;
        int length = (int)UInt128.TrailingZeroCount(~(readLengths | 1));
        Marker = longestRead.Function == ModbusFunction.ReadInput
            ? ModbusRequest.ReadInput(read.Unit, longestRead.Read.Address, length)
            : ModbusRequest.ReadHolding(read.Unit, longestRead.Read.Address, length);
    }
}
