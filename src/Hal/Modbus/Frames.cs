using System.Buffers.Binary;

namespace Stressloop.Hal.Modbus;

/// <summary>The functions that work on registers and bits.</summary>
public enum ModbusFunction : byte
{
    ReadCoils = 1,
    ReadDiscrete = 2,
    ReadHolding = 3,
    ReadInput = 4,
    WriteCoil = 5,
    WriteOne = 6,
    WriteCoils = 15,
    WriteMany = 16,
    WriteAndRead = 23,
}

/// <summary>The exception codes with which a device refuses a request.</summary>
public enum ModbusRefusal : byte
{
    None,
    IllegalFunction,
    IllegalAddress,
    IllegalValue,
    DeviceFailure,
    Acknowledge,
    Busy,
    NegativeAcknowledge,
    MemoryParity,
    GatewayPathUnavailable = 10,
    GatewayTargetSilent,
}

/// <summary>A frame's payload, which the standard calls the PDU: the function, then big-endian words.</summary>
internal static class Payload
{
    public const int MaxBytes = 253, MaxRead = 125, MaxWrite = 123, MaxWriteWithRead = 121;
    public const byte RefusalFlag = 0x80;

    public static ushort Word(ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt16BigEndian(bytes[at..]);

    public static void GetWords(ReadOnlySpan<byte> bytes, Span<ushort> words)
    {
        for (int i = 0; i < words.Length; i++)
            words[i] = Word(bytes, 2 * i);
    }

    /// <returns>The position after the words.</returns>
    public static int PutWords(Span<byte> bytes, int at, params ReadOnlySpan<ushort> words)
    {
        for (int i = 0; i < words.Length; i++)
            BinaryPrimitives.WriteUInt16BigEndian(bytes[(at + (2 * i))..], words[i]);
        return at + (2 * words.Length);
    }

    /// <summary>Puts the number of bytes, then the words.</summary>
    public static int PutCountedWords(Span<byte> bytes, int at, ReadOnlySpan<ushort> words)
    {
        bytes[at] = (byte)(2 * words.Length);
        return PutWords(bytes, at + 1, words);
    }

    /// <summary>Bits travel eight to a byte, the first in the lowest place.</summary>
    public static int BytesForBits(int count) => (count + 7) / 8;

    public static void GetBits(ReadOnlySpan<byte> bytes, Span<ushort> bits)
    {
        for (int i = 0; i < bits.Length; i++)
            bits[i] = (ushort)((bytes[i / 8] >> (i % 8)) & 1);
    }

    /// <summary>Puts the number of bytes, then the bits.</summary>
    public static int PutCountedBits(Span<byte> bytes, int at, ReadOnlySpan<ushort> bits)
    {
        var packed = bytes.Slice(at + 1, BytesForBits(bits.Length));
        packed.Clear();
        for (int i = 0; i < bits.Length; i++)
            packed[i / 8] |= (byte)(bits[i] == 0 ? 0 : 1 << (i % 8));
        bytes[at] = (byte)packed.Length;
        return at + 1 + packed.Length;
    }
}

/// <summary>Modbus TCP framing: transaction, protocol 0, length, unit, payload.</summary>
internal static class TcpFrame
{
    public const int PayloadAt = 7, MaxBytes = PayloadAt + Payload.MaxBytes;

    /// <returns>The length of the frame at the start; 0 while it is incomplete; −1 if these bytes are not Modbus TCP.</returns>
    public static int Measure(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < PayloadAt)
            return 0;
        int length = PayloadAt - 1 + Payload.Word(bytes, 4);
        return Payload.Word(bytes, 2) != 0 || length is <= PayloadAt or > MaxBytes ? -1 : bytes.Length < length ? 0 : length;
    }

    /// <summary>Completes a frame whose payload is in place, and returns its length.</summary>
    public static int Seal(Span<byte> frame, ushort transaction, byte unit, int payloadBytes)
    {
        frame[Payload.PutWords(frame, 0, transaction, 0, (ushort)(payloadBytes + 1))] = unit;
        return PayloadAt + payloadBytes;
    }
}

/// <summary>Modbus RTU framing: unit, payload, CRC.</summary>
public static class RtuFrame
{
    public const int PayloadAt = 1, Overhead = 3, MaxBytes = Overhead + Payload.MaxBytes;

    private static readonly ushort[] CrcOfByte = [.. Enumerable.Range(0, 256).Select(ShiftOut)];

    /// <summary>CRC-16/MODBUS: reflected polynomial 0xA001, starting from 0xFFFF.</summary>
    public static ushort Crc(ReadOnlySpan<byte> bytes)
    {
        ushort crc = 0xFFFF;
        foreach (byte next in bytes)
            crc = (ushort)((crc >> 8) ^ CrcOfByte[(byte)(crc ^ next)]);
        return crc;
    }

    /// <summary>
    /// Whether a frame of exactly this length starts here. The CRC alone cannot tell: it still fits when a last zero byte is cut.
    /// </summary>
    public static bool StartsWithFrame(ReadOnlySpan<byte> bytes, int length) =>
        length > Overhead && bytes.Length >= length && Crc(bytes[..length]) == 0;

    /// <summary>Completes a frame whose payload is in place, and returns its length.</summary>
    public static int Seal(Span<byte> frame, byte unit, int payloadBytes)
    {
        frame[0] = unit;
        int crcAt = PayloadAt + payloadBytes;
        BinaryPrimitives.WriteUInt16LittleEndian(frame[crcAt..], Crc(frame[..crcAt]));
        return payloadBytes + Overhead;
    }

    private static ushort ShiftOut(int value)
    {
        for (int bit = 0; bit < 8; bit++)
            value = (value >> 1) ^ ((value & 1) * 0xA001);
        return (ushort)value;
    }
}
