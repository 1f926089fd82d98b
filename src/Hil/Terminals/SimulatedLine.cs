using static System.Buffers.Binary.BinaryPrimitives;

namespace Stressloop.Hil.Terminals;

/// <summary>Slaves in a row. A frame passes them up to the first break, or the first slave without power, and comes back.</summary>
internal sealed class SimulatedLine
{
    private const int FirstDatagramAt = 16, HeadBytes = 10;
    private const byte LogicalRead = 10, LogicalWrite = 11, LogicalReadWrite = 12;

    private readonly SlaveChip[] chips;
    private readonly int[] breaks, outages;
    private int reached;

    public SimulatedLine(IEnumerable<SlaveChip> slaves)
    {
        chips = [.. slaves];
        (breaks, outages) = (new int[chips.Length], new int[chips.Length]);
        Connect();
    }

    /// <summary>Counts the frames that carried outputs.</summary>
    public long OutputFrames { get; private set; }

    /// <summary>Breaks the cable that leads to this position, or mends it. Faults may overlap, so each is counted.</summary>
    public void SetBroken(int position, bool isBroken)
    {
        breaks[position] += isBroken ? 1 : -1;
        Connect();
    }

    public void SetPowerless(int position, bool isPowerless)
    {
        outages[position] += isPowerless ? 1 : -1;
        chips[position].PowerUp();
        Connect();
    }

    public void Advance(long nowNs)
    {
        foreach (var chip in chips)
            chip.Advance(nowNs);
    }

    /// <summary>Turns a frame into its reply.</summary>
    /// <param name="frame">With its Ethernet header.</param>
    /// <param name="inputsOnly">For a reply that has passed already: brings its inputs up to date, and changes nothing else.</param>
    /// <returns>False if none comes back.</returns>
    public bool Pass(Span<byte> frame, bool inputsOnly = false)
    {
        if (reached == 0 || frame.Length < FirstDatagramAt || frame[15] >> 4 != 1)
            return false;
        bool more = true;
        for (var rest = frame[FirstDatagramAt..]; more;)
        {
            int length = rest.Length < HeadBytes ? 0 : ReadUInt16LittleEndian(rest[6..]) & 0x7FF;
            if (rest.Length < HeadBytes + length + 2)
                return false;
            var counter = rest[(HeadBytes + length)..];
            int count = !inputsOnly || rest[0] == LogicalRead ? Serve(rest[..HeadBytes], rest.Slice(HeadBytes, length)) : 0;
            WriteUInt16LittleEndian(counter, (ushort)(ReadUInt16LittleEndian(counter) + (inputsOnly ? 0 : count)));
            more = (rest[7] & 0x80) != 0;
            rest = counter[2..];
        }

        frame[6] |= 2;
        return true;
    }

    private void Connect()
    {
        for (reached = 0; reached < chips.Length && breaks[reached] + outages[reached] == 0;)
            reached++;
        for (int position = 0; position < reached; position++)
            chips[position].Neighbours = (position, reached - 1 - position);
    }

    /// <returns>What the slaves add to the working counter.</returns>
    private int Serve(Span<byte> head, Span<byte> data)
    {
        var (command, address, register, count) = (head[0], ReadUInt16LittleEndian(head[2..]), ReadUInt16LittleEndian(head[4..]), 0);
        if (command is LogicalRead or LogicalWrite or LogicalReadWrite)
        {
            uint logical = ReadUInt32LittleEndian(head[2..]);
            OutputFrames += command == LogicalRead ? 0 : 1;
            foreach (var chip in chips.AsSpan(0, reached))
            {
                count += command != LogicalRead && chip.Map(logical, data, toWrite: true) ? command - LogicalRead : 0;
                count += command != LogicalWrite && chip.Map(logical, data, toWrite: false) ? 1 : 0;
            }

            return count;
        }

        // APRD, APWR and ARMW count positions; FPRD, FPWR and FRMW name a station; BRD and BWR mean all.
        bool byStation = command is 4 or 5 or 14, toAll = command is 7 or 8;
        foreach (var chip in chips.AsSpan(0, reached))
        {
            bool isMeant = toAll || address == (byStation ? chip.Word(0x10) : 0);
            bool served = command switch
            {
                1 or 4 or 7 => isMeant && chip.Read(register, data, merges: toAll),
                2 or 5 or 8 => isMeant && chip.Write(register, data),
                13 or 14 => isMeant ? chip.Read(register, data) : chip.Write(register, data),
                _ => false,
            };
            (count, address) = (count + (served ? 1 : 0), (ushort)(address + (byStation ? 0 : 1)));
        }

        WriteUInt16LittleEndian(head[2..], address);
        return count;
    }
}
