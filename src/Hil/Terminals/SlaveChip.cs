using static System.Buffers.Binary.BinaryPrimitives;

namespace Stressloop.Hil.Terminals;

/// <summary>What a kind of controller chip has.</summary>
internal sealed record ChipKind(byte Type, byte Fmmus, byte Managers, byte RamKb, bool HasSystemTime)
{
    public static ChipKind Large { get; } = new(0x11, 8, 8, 8, HasSystemTime: true);

    public static ChipKind Small { get; } = new(0x12, 3, 4, 1, HasSystemTime: true);

    public static ChipKind SmallWithoutClock { get; } = Small with { HasSystemTime = false };

    /// <summary>An access counts in the working counter only if it touches a byte that is there, and can be written if it writes.</summary>
    public bool Has(int address, bool toWrite) => address switch
    {
        >= 0x1000 => address < 0x1000 + (1024 * RamKb),
        >= 0x0F00 => address < 0x0F04,
        >= 0x0910 => HasSystemTime && address < (toWrite && address is >= 0x918 and < 0x920 or >= 0x92C and < 0x930 ? 0 : 0x09A8),
        >= 0x0900 => !toWrite || address < 0x0904,
        >= 0x0800 => address < 0x0800 + (8 * Managers) && !(toWrite && address % 8 is 5 or 7),
        >= 0x0600 => address < 0x0600 + (16 * Fmmus),
        0x10 or 0x11 or (>= 0x100 and < 0x104) or 0x120 or 0x121 or 0x200 or 0x201 or (>= 0x300 and < 0x314) => true,
        0x400 or 0x401 or 0x410 or 0x411 or 0x420 or 0x421 or 0x500 or (> 0x502 and < 0x510) => true,
        _ => !toWrite,
    };
}

/// <summary>What stands behind a chip: firmware, or just the pins of a simple terminal.</summary>
internal interface IApplication
{
    void PowerUp();

    void StateRequested(byte request);

    /// <summary>Whether the buffer of this sync manager is open to the master in the present state.</summary>
    bool Opens(int manager);

    /// <summary>The master has filled the buffer or, if it is one to be read, emptied it.</summary>
    void Completed(int manager);

    void RepeatRequested();

    void WatchdogRanOut();
}

/// <summary>
/// A slave's controller chip as frames see it: registers, EEPROM, sync managers, FMMUs, watchdog and clock. It maps whole bytes, and its
/// clock does not drift. It shares no code with the master, so that they do not share a mistake.
/// </summary>
internal sealed class SlaveChip
{
    private const int Managers = 0x800, Full = 0x08, HopNs = 140;

    private readonly byte[] eeprom;
    private readonly ChipKind kind;
    private long poweredAtNs;
    private long fedAtNs;
    private bool isEepromBusy;

    public SlaveChip(byte[] eeprom, ChipKind kind)
    {
        (this.eeprom, this.kind) = (eeprom, kind);
        PowerUp();
    }

    /// <summary>Null for a terminal that only copies the state that is asked for, and whose pins lead nowhere.</summary>
    public IApplication? Application { get; set; }

    public byte[] Memory { get; } = new byte[0x10000 + 0x800];

    public long NowNs { get; private set; }

    /// <summary>Whether outputs have come, and the watchdog has not run out since.</summary>
    public bool IsFed { get; private set; }

    /// <summary>Whether SYNC0 is active, with a start that lay ahead when it was activated.</summary>
    public bool Pulses { get; private set; }

    /// <summary>How many slaves come before it and behind it.</summary>
    public (int Before, int Behind) Neighbours { get; set; }

    /// <summary>Zero for a watchdog that is off.</summary>
    public long WatchdogNs => (Word(0x400) + 2) * 40L * Word(0x420);

    private long LocalTimeNs => NowNs - poweredAtNs + (HopNs * Neighbours.Before);

    private long SystemTimeNs => LocalTimeNs + ReadInt64LittleEndian(Memory.AsSpan(0x920));

    public int Word(int address) => ReadUInt16LittleEndian(Memory.AsSpan(address));

    public void SetWord(int address, int value) => WriteUInt16LittleEndian(Memory.AsSpan(address), (ushort)value);

    /// <summary>A length of 0 for one that is off.</summary>
    public (int Start, int Length, byte Control) Manager(int number)
    {
        int at = Managers + (8 * number);
        return (Word(at), (Memory[at + 6] & 1) * Word(at + 2), Memory[at + 4]);
    }

    public bool IsFull(int mailbox) => (Memory[Managers + (8 * mailbox) + 5] & Full) != 0;

    public void SetFull(int mailbox, bool isFull) => Memory[Managers + (8 * mailbox) + 5] = (byte)(isFull ? Full : 0);

    public void PowerUp()
    {
        Array.Clear(Memory);
        (Memory[0], Memory[4], Memory[5], Memory[6], Memory[0x140], Memory[0x141]) = (kind.Type, kind.Fmmus, kind.Managers, kind.RamKb, eeprom[0], eeprom[1]);
        (Memory[0x120], Memory[0x130], Memory[0x502]) = (1, 1, 0x40);
        SetWord(0x400, 2498);
        SetWord(0x420, 1000);
        (poweredAtNs, IsFed, Pulses, isEepromBusy) = (NowNs, false, false, false);
        Application?.PowerUp();
    }

    public void Advance(long nowNs)
    {
        NowNs = nowNs;
        if (!IsFed || WatchdogNs == 0 || nowNs - fedAtNs < WatchdogNs)
            return;
        IsFed = false;
        Application?.WatchdogRanOut();
    }

    /// <param name="address">In its memory.</param>
    /// <param name="data">Gets what is there.</param>
    /// <param name="merges">Whether that is ORed into the data, as in a broadcast.</param>
    public bool Read(int address, Span<byte> data, bool merges = false)
    {
        if (!Admits(address, data.Length, toWrite: false))
            return false;
        if (address < 0x1000)
            Refresh();
        for (int i = 0; i < data.Length; i++)
            data[i] = (byte)(Memory[address + i] | (merges ? data[i] : 0));
        if (isEepromBusy && Touches(address, data.Length, 0x503))
            FinishEepromRead();
        Complete(address, data.Length, toWrite: false);
        return true;
    }

    public bool Write(int address, ReadOnlySpan<byte> data)
    {
        if (!Admits(address, data.Length, toWrite: true))
            return false;
        if (address >= 0xF00)
            data.CopyTo(Memory.AsSpan(address));
        else
            WriteRegisters(address, data);
        Complete(address, data.Length, toWrite: true);
        return true;
    }

    /// <summary>Serves a logical datagram in one direction.</summary>
    public bool Map(uint logical, Span<byte> data, bool toWrite)
    {
        bool served = false;
        for (int at = 0x600; at < 0x600 + (16 * kind.Fmmus); at += 16)
        {
            if ((Memory[at + 12] & 1) == 0 || (Memory[at + 11] & (toWrite ? 2 : 1)) == 0)
                continue;
            long start = ReadUInt32LittleEndian(Memory.AsSpan(at));
            long from = Math.Max(start, logical), until = Math.Min(start + Word(at + 4), logical + data.Length);
            long physical = Word(at + 8) + from - start;
            if (from < until && physical <= ushort.MaxValue)
            {
                var part = data[(int)(from - logical)..(int)(until - logical)];
                served |= toWrite ? Write((int)physical, part) : Read((int)physical, part);
            }
        }

        return served;
    }

    private static bool Touches(int address, int length, int register) => address <= register && register < address + length;

    private bool Admits(int address, int length, bool toWrite)
    {
        bool isThere = false;
        for (int i = 0; i < length && !isThere; i++)
            isThere = kind.Has(address + i, toWrite);
        for (int number = 0; number < kind.Managers && address >= 0xF00; number++)
        {
            var (start, size, control) = Manager(number);
            bool isWritten = (control & 4) != 0, isMailbox = (control & 2) != 0;
            if (size > 0 && address < start + size && start < address + length
                && (isWritten != toWrite || (isMailbox && IsFull(number) == toWrite) || Application?.Opens(number) == false))
            {
                return false;
            }
        }

        return isThere;
    }

    /// <summary>A buffer changes hands when its last byte is touched.</summary>
    private void Complete(int address, int length, bool toWrite)
    {
        for (int number = 0; number < kind.Managers && address >= 0xF00; number++)
        {
            var (start, size, control) = Manager(number);
            if (size == 0 || !Touches(address, length, start + size - 1))
                continue;
            if ((control & 2) != 0)
                SetFull(number, toWrite);
            if (toWrite && (control & 0x40) != 0)
                (IsFed, fedAtNs) = (true, NowNs);
            Application?.Completed(number);
        }
    }

    private void Refresh()
    {
        SetWord(0x110, Neighbours.Behind > 0 ? 0x5A33 : 0x5613);
        if (kind.HasSystemTime)
            WriteInt64LittleEndian(Memory.AsSpan(0x910), SystemTimeNs);
    }

    private void WriteRegisters(int address, ReadOnlySpan<byte> data)
    {
        var (repeatBefore, activeBefore) = (Memory[0x80E] & 2, Memory[0x981] & 3);
        bool isEepromOurs = (Memory[0x500] & 1) == 0 && !isEepromBusy;
        for (int i = 0; i < data.Length; i++)
        {
            // A sync manager that is on keeps its settings. Its switch comes after them, so one write can set it up.
            int at = address + i;
            bool isLocked = at is >= Managers and < 0x880 ? at % 8 < 5 && (Memory[at - (at % 8) + 6] & 1) != 0 : at is > 0x501 and < 0x510 && !isEepromOurs;
            if (kind.Has(at, toWrite: true) && !isLocked)
                Memory[at] = at is >= 0x300 and < 0x314 ? (byte)0 : data[i];
        }

        if (Touches(address, data.Length, 0x120) && Application is null)
            Memory[0x130] = Memory[0x120];
        else if (Touches(address, data.Length, 0x120))
            Application!.StateRequested(Memory[0x120]);
        if (isEepromOurs && Touches(address, data.Length, 0x503))
            (isEepromBusy, Memory[0x503]) = Memory[0x503] == 1 ? (true, (byte)0x81) : (false, (byte)0);
        if (Touches(address, data.Length, 0x900))
            LatchPortTimes();
        if ((Memory[0x80E] & 2) != repeatBefore)
        {
            Application?.RepeatRequested();
            Memory[0x80F] = (byte)(Memory[0x80E] & 2);
        }

        Pulses = (Memory[0x981] & 3) == 3 && (activeBefore == 3 ? Pulses : ReadInt64LittleEndian(Memory.AsSpan(0x990)) > SystemTimeNs);
    }

    /// <summary>The master has seen it busy once.</summary>
    private void FinishEepromRead()
    {
        long at = 2L * ReadUInt32LittleEndian(Memory.AsSpan(0x504));
        for (int i = 0; i < 8; i++)
            Memory[0x508 + i] = eeprom[(at + i) % eeprom.Length];
        (isEepromBusy, Memory[0x503]) = (false, 0);
    }

    private void LatchPortTimes()
    {
        WriteUInt32LittleEndian(Memory.AsSpan(0x900), (uint)LocalTimeNs);
        WriteUInt32LittleEndian(Memory.AsSpan(0x904), (uint)(LocalTimeNs + (2 * HopNs * Neighbours.Behind)));
        WriteInt64LittleEndian(Memory.AsSpan(0x918), LocalTimeNs);
    }
}
