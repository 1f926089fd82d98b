using System.Runtime.CompilerServices;

namespace Stressloop.Method;

/// <summary>
/// Zeroed doubles that begin on a cache line and never move. The pointer is good for as long as this object is reachable.
/// </summary>
internal sealed unsafe class AlignedBuffer
{
    private const int Line = 64;

    private readonly double[] store;
    private readonly int offset;
    private readonly int length;

    public AlignedBuffer(int length)
    {
        store = GC.AllocateArray<double>(length + (Line / sizeof(double)), pinned: true);
        (offset, this.length) = ((int)(-(nint)Unsafe.AsPointer(ref store[0]) & (Line - 1)) / sizeof(double), length);
        Start = (double*)Unsafe.AsPointer(ref store[offset]);
    }

    public double* Start { get; }

    public Span<double> Span => store.AsSpan(offset, length);
}
