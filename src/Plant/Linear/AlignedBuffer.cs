using System.Runtime.InteropServices;

namespace Stressloop.Plant.Linear;

/// <summary>Zeros that start on a cache line and never move, so that no vector load straddles two lines.</summary>
internal readonly struct AlignedBuffer
{
    private const int LineBytes = 64;

    private readonly double[] pinned;
    private readonly int skipped;

    public AlignedBuffer(int length)
    {
        pinned = GC.AllocateArray<double>(length + (LineBytes / sizeof(double)), pinned: true);
        skipped = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0) & (LineBytes - 1)) / sizeof(double);
        Length = length;
    }

    public int Length { get; }

    public Span<double> Span => pinned.AsSpan(skipped, Length);
}
