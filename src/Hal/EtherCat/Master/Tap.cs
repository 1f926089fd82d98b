using Stressloop.Hal.EtherCat.Protocol;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Stressloop.Hal.EtherCat.Master;

internal enum Need
{
    /// <summary>Used if the PDOs that are chosen for the others happen to have it.</summary>
    Welcome,

    /// <summary>Worth a PDO of its own, if the slave has one.</summary>
    Wanted,
    Required,
}

/// <summary>An object that a device wants in each cycle and, once the bus is set up, its place in the process image.</summary>
/// <param name="entry">The object and its size, of 32 bits at most.</param>
/// <param name="isOutput">Whether the master sends it.</param>
/// <param name="need">How badly it is wanted.</param>
/// <param name="bit">Makes the tap one bit of the object.</param>
internal sealed class Tap(PdoEntry entry, bool isOutput, Need need, int? bit = null)
{
    private readonly ulong mask = bit is null ? (1UL << entry.Bits) - 1 : 1;
    private int at = -1;

    public PdoEntry Entry => entry;

    public bool IsOutput => isOutput;

    public Need Need => need;

    public bool IsMapped => at >= 0;

    public static Tap Input(ObjectAddress address, int bits, Need need) => new(new PdoEntry(address, bits), isOutput: false, need);

    public static Tap Output(ObjectAddress address, int bits, Need need) => new(new PdoEntry(address, bits), isOutput: true, need);

    public bool IsIn(Pdo pdo) => pdo.IsOutput == isOutput && pdo.Entries.Contains(entry);

    public bool Overlaps(Tap other) => other.Entry.Object == entry.Object && (bit is null || other.Bit is null || other.Bit == bit);

    public void MapTo(int firstBitOfObject) => at = firstBitOfObject + (bit ?? 0);

    /// <summary>Its bits, without a sign; 0 if it is not mapped.</summary>
    public uint Get(byte[] image) => IsMapped ? (uint)((ReadUInt64LittleEndian(image.AsSpan(at / 8)) >> (at % 8)) & mask) : 0;

    public void Set(byte[] image, long value)
    {
        if (!IsMapped)
            return;
        var place = image.AsSpan(at / 8);
        WriteUInt64LittleEndian(place, (ReadUInt64LittleEndian(place) & ~(mask << (at % 8))) | (((ulong)value & mask) << (at % 8)));
    }

    private int? Bit => bit;
}
