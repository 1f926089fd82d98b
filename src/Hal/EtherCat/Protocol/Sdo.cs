namespace Stressloop.Hal.EtherCat.Protocol;

/// <summary>A slave's answer to an SDO: the value, which is empty after a write, or the code with which it refuses.</summary>
internal sealed record SdoReply(byte[] Data, uint AbortCode = 0)
{
    public const uint NoSuchObject = 0x06020000, NoSuchSubindex = 0x06090011, GeneralError = 0x08000000;

    public bool IsRefusal => AbortCode != 0;

    public string Reason => $"{Meaning} (SDO abort code 0x{AbortCode:X8})";

    private string Meaning => AbortCode switch
    {
        NoSuchObject or NoSuchSubindex => "it has no such object",
        0x06010002 => "the object can only be read",
        0x06040041 or 0x06040042 => "that cannot be mapped into a PDO",
        0x06070010 or 0x06070012 or 0x06070013 => "the object has another size",
        0x06090030 or 0x06090031 or 0x06090032 => "the value is out of range",
        0x08000022 => "not in its present state",
        _ => "see its manual",
    };
}

/// <summary>A request to read an object or, with <paramref name="Value"/>, to write up to four bytes to it, as a letter in a mailbox.</summary>
internal sealed record Sdo(ObjectAddress Object, byte[]? Value = null)
{
    private const int HeaderBytes = 6, BodyBytes = 10, TypeAt = 5, ErrorType = 0, CoeType = 3;
    private const int RequestService = 2, ResponseService = 3;
    private const byte Upload = 0x40, Download = 0x20, Downloaded = 0x60, Abort = 0x80, KindMask = 0xE0, Expedited = 0x02, Sized = 0x01;

    /// <param name="counter">From 1 to 7. A slave drops a letter with the counter of the one before.</param>
    /// <param name="size">Of the mailbox, which is only handed over when it is filled to its end.</param>
    public byte[] Letter(int counter, int size)
    {
        byte command = Value is null ? Upload : (byte)(Download | Expedited | Sized | ((4 - Value.Length) << 2));
        byte[] letter =
        [
            BodyBytes, 0, 0, 0, 0, (byte)((counter << 4) | CoeType),
            0, RequestService << 4, command, .. LittleEndian.Bytes(Object.Index, 2), (byte)Object.Subindex, .. Value ?? [],
        ];
        Array.Resize(ref letter, size);
        return letter;
    }

    /// <returns>Null for a letter that answers something else, such as an emergency or a second reply to an earlier request.</returns>
    public SdoReply? ReadReply(ReadOnlySpan<byte> letter)
    {
        if (letter.Length < HeaderBytes + BodyBytes)
            return null;
        var (length, type) = (LittleEndian.Number(letter[..2]), letter[TypeAt] & 0x0F);
        if (type == ErrorType && length > 0)
            return new SdoReply([], SdoReply.GeneralError);
        if (type != CoeType || length < BodyBytes || length > letter.Length - HeaderBytes)
            return null;

        // Old bytes follow the reply.
        var body = letter.Slice(HeaderBytes, (int)length);
        var (service, command, word) = (body[1] >> 4, body[2], (uint)LittleEndian.Number(body[6..BodyBytes]));
        if (service is not (RequestService or ResponseService) || new ObjectAddress((int)LittleEndian.Number(body[3..5]), body[5]) != Object)
            return null;
        return (command & KindMask) switch
        {
            Abort => new SdoReply([], word == 0 ? SdoReply.GeneralError : word),
            Downloaded when Value is not null && service == ResponseService => new SdoReply([]),
            Upload when Value is null && service == ResponseService =>
                (command & Expedited) != 0 ? new SdoReply(body.Slice(6, (command & Sized) != 0 ? 4 - ((command >> 2) & 3) : 4).ToArray())
                : word <= body.Length - BodyBytes ? new SdoReply(body.Slice(BodyBytes, (int)word).ToArray())
                : new SdoReply([], SdoReply.GeneralError),
            _ => null,
        };
    }
}
