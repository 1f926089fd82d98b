using System.Globalization;

namespace Stressloop.Hal.EtherCat.Protocol;

/// <summary>An object of a slave's dictionary, written as its manual does: index and subindex in hexadecimal.</summary>
public readonly record struct ObjectAddress(int Index, int Subindex = 0)
{
    /// <exception cref="FormatException">The text is no such address.</exception>
    public static ObjectAddress Parse(string text)
    {
        static int? Hex(string digits) =>
            ushort.TryParse(digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? digits[2..] : digits, NumberStyles.AllowHexSpecifier, null,
                out ushort value) ? value : null;
        string[] parts = text.Split(':', StringSplitOptions.TrimEntries);
        return parts.Length <= 2 && Hex(parts[0]) is >= 0x1000 and int index && Hex(parts.ElementAtOrDefault(1) ?? "0") is <= 0xFF and int subindex
            ? new ObjectAddress(index, subindex)
            : throw new FormatException("is no object; write its index and subindex in hexadecimal, as \"6000:11\"");
    }

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Index:X4}:{Subindex:X2}");
}

/// <summary>An object's place in a PDO. Index 0 is padding.</summary>
internal readonly record struct PdoEntry(ObjectAddress Object, int Bits)
{
    public bool IsPadding => Object.Index == 0;

    /// <summary>As a mapping object holds it.</summary>
    public long Packed => ((long)Object.Index << 16) | ((long)Object.Subindex << 8) | (uint)Bits;

    public static PdoEntry Unpack(long packed) => new(new ObjectAddress((ushort)(packed >> 16), (byte)(packed >> 8)), (byte)packed);
}

/// <summary>A group of objects that is sent in each cycle, if it is assigned to a sync manager.</summary>
/// <param name="Index">Its mapping object.</param>
/// <param name="IsOutput">Whether the master sends it.</param>
/// <param name="Manager">The sync manager that it is assigned to; null for none.</param>
/// <param name="Entries">In the order in which they are sent.</param>
internal sealed record Pdo(int Index, bool IsOutput, int? Manager, IReadOnlyList<PdoEntry> Entries)
{
    public int Bits => Entries.Sum(entry => entry.Bits);
}

/// <summary>A buffer in a slave's memory: a mailbox, or process data.</summary>
internal readonly record struct SyncManager(int Number, int Start, int Length, byte Control)
{
    public const byte WatchdogBit = 0x40;

    private const byte MailboxBit = 0x02, WrittenBit = 0x04;

    /// <summary>From the control byte, since some EEPROMs have the uses swapped.</summary>
    public bool IsOutput => (Control & WrittenBit) != 0;

    public bool IsMailbox => (Control & MailboxBit) != 0;

    /// <summary>Its registers. One without data stays off.</summary>
    public byte[] Registers => [.. LittleEndian.Bytes(Start, 2), .. LittleEndian.Bytes(Length, 2), Control, 0, (byte)(Length > 0 ? 1 : 0), 0];
}
