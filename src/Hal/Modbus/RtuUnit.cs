namespace Stressloop.Hal.Modbus;

/// <summary>What a client knows of one unit on a serial bus.</summary>
internal struct RtuUnit
{
    public OwedReplies Owed;
    public long RestsUntilNs;

    /// <summary>Bit n is set when some request has a reply of length n.</summary>
    private UInt128 readLengths;
    private ModbusRequest? longestRead;

    /// <summary>A read of a length that no other request has; null until there is another.</summary>
    public ModbusRequest? Marker { get; private set; }

    /// <summary>Keeps the marker's length apart from this read's. Only a length that is new allocates.</summary>
    public void Expect(ModbusRequest read)
    {
        int length = LengthOf(read);
        if (((readLengths >> length) & 1) != 0)
            return;
        if (Marker is not null && length == LengthOf(Marker))
            Owed = Owed.AllAsReads();
        readLengths |= UInt128.One << length;
        // Within the longest read, the marker's registers are sure to exist.
        if (longestRead is null || length > LengthOf(longestRead))
            longestRead = read;
        int free = (int)UInt128.TrailingZeroCount(~(readLengths | 1));
        int count = longestRead.IsOnBits ? (8 * (free - 1)) + 1 : free;
        Marker = ModbusRequest.ReadOf(read.Unit, longestRead.Kind, new RegisterBlock(longestRead.Read.Address, count));
    }

    /// <summary>In registers, or for bits in bytes, since that is all that their reply shows.</summary>
    private static int LengthOf(ModbusRequest read) =>
        read.IsOnBits ? Math.Min(Payload.BytesForBits(read.Read.Words.Length), Payload.MaxRead) : read.Read.Words.Length;
}
