using Stressloop.Hal.Links;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Stressloop.Hal.EtherCat.Protocol;

/// <summary>The commands that this master uses: APRD, APWR, FPRD, FPWR, BRD, BWR, LRD, LWR and FRMW.</summary>
internal enum Command : byte
{
    PositionRead = 1,
    PositionWrite = 2,
    StationRead = 4,
    StationWrite = 5,
    BroadcastRead = 7,
    BroadcastWrite = 8,
    LogicalRead = 10,
    LogicalWrite = 11,
    ReadAndSpread = 14,
}

/// <summary>Who sends a frame. Each has a port of its own, so that none waits for another.</summary>
internal enum Sender : byte
{
    Cycle = 1,
    Service,
    Stop,
}

/// <summary>Where a datagram's data lie in its frame.</summary>
internal readonly record struct Datagram(int At, int Length);

/// <summary>A frame of datagrams, and its reply. Once it is built, sending and receiving allocate nothing.</summary>
internal sealed class Frame
{
    public const int LongestBytes = 1514;

    private const int ShortestBytes = 60, HeaderAt = 14, FirstDatagramAt = 16, HeadBytes = 10, CounterBytes = 2;
    private const int IndexAt = 1, AddressAt = 2, LengthAt = 6;
    private const ushort LengthMask = 0x07FF, MoreFollow = 0x8000, OfDatagrams = 0x1000;

    private readonly byte[] sent = new byte[LongestBytes], received = new byte[LongestBytes];
    private readonly List<int> heads = [];
    private int end = FirstDatagramAt;
    private byte index;

    public Frame(Sender sender)
    {
        // To everyone, so that the adapter takes the reply. The source is from the range that is set aside for examples.
        ReadOnlySpan<byte> addresses = [0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x00, 0x00, 0x5E, 0x00, 0x53, (byte)sender];
        addresses.CopyTo(sent);
        WriteUInt16BigEndian(sent.AsSpan(addresses.Length), FramePort.EtherType);
    }

    public int Length => Math.Max(end, ShortestBytes);

    /// <summary>The most data that one more datagram can have.</summary>
    public int Room => LongestBytes - end - HeadBytes - CounterBytes;

    public static uint Address(int slave, int register) => (ushort)slave | ((uint)register << 16);

    public void Clear()
    {
        Array.Clear(sent, FirstDatagramAt, end - FirstDatagramAt);
        heads.Clear();
        end = FirstDatagramAt;
    }

    public Datagram Add(Command command, uint address, int length)
    {
        if (heads.Count > 0)
            sent[heads[^1] + LengthAt + 1] |= MoreFollow >> 8;
        heads.Add(end);
        sent[end] = (byte)command;
        WriteUInt32LittleEndian(sent.AsSpan(end + AddressAt), address);
        WriteUInt16LittleEndian(sent.AsSpan(end + LengthAt), (ushort)length);
        var datagram = new Datagram(end + HeadBytes, length);
        end += HeadBytes + length + CounterBytes;
        WriteUInt16LittleEndian(sent.AsSpan(HeaderAt), (ushort)(OfDatagrams | (end - FirstDatagramAt)));
        return datagram;
    }

    public Span<byte> Data(Datagram datagram) => sent.AsSpan(datagram.At, datagram.Length);

    public ReadOnlySpan<byte> Reply(Datagram datagram) => received.AsSpan(datagram.At, datagram.Length);

    /// <summary>The working counter of the reply.</summary>
    public int Count(Datagram datagram) => ReadUInt16LittleEndian(received.AsSpan(datagram.At + datagram.Length));

    /// <summary>Sends it under a new index, by which a late reply to an earlier one is known.</summary>
    public void Send(IFramePort port)
    {
        index++;
        foreach (int head in heads)
            sent[head + IndexAt] = index;
        port.Send(sent.AsSpan(0, Length));
    }

    /// <summary>Whether the reply to the last <see cref="Send"/> came by the deadline. Whatever else comes is dropped.</summary>
    public bool Await(IFramePort port, long deadlineNs)
    {
        // Enough for the replies that pile up in a stall, and an end to a flood of other frames.
        const int mostAfterDeadline = 64;
        for (int late = 0; late < mostAfterDeadline && port.Receive(received, deadlineNs) is > 0 and var length;)
        {
            if (IsReply(length))
                return true;
            late += MonotonicClock.NowNs > deadlineNs ? 1 : 0;
        }

        return false;
    }

    private bool IsReply(int length)
    {
        if (length < end || !received.AsSpan(FramePort.SenderAt..FirstDatagramAt).SequenceEqual(sent.AsSpan(FramePort.SenderAt..FirstDatagramAt)))
            return false;
        foreach (int head in heads)
        {
            int lengthsDiffer = ReadUInt16LittleEndian(received.AsSpan(head + LengthAt)) ^ ReadUInt16LittleEndian(sent.AsSpan(head + LengthAt));
            if (received[head] != sent[head] || received[head + IndexAt] != index || (lengthsDiffer & LengthMask) != 0)
                return false;
        }

        return true;
    }
}
