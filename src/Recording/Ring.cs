using System.Numerics;

namespace Stressloop.Recording;

/// <summary>
/// The newest items of one writer, for any number of readers. The writer never waits and never looks at a reader: it overwrites the oldest
/// item, and a reader that was too slow finds that out.
/// </summary>
public sealed class Ring<T>
    where T : unmanaged
{
    private readonly T[] slots;
    private long written;

    public Ring(int leastCapacity)
    {
        slots = new T[BitOperations.RoundUpToPowerOf2((uint)leastCapacity + 1)];

        // Touches every page now, so that the writer meets no page fault later.
        Array.Clear(slots);
    }

    /// <summary>How many items have been written, which is the index of the next.</summary>
    public long Count => Volatile.Read(ref written);

    /// <summary>The index of the oldest item that can still be read. The slot before it is the one being overwritten.</summary>
    public long Oldest => Math.Max(0, Count - slots.Length + 1);

    public void Write(in T item)
    {
        slots[written & (slots.Length - 1)] = item;

        // A full fence: the item must be visible before the count, and the count before any byte of the next item.
        Interlocked.Increment(ref written);
    }

    /// <returns>False if the item has not been written yet, or has been overwritten.</returns>
    public bool TryRead(long index, out T item)
    {
        bool exists = index < Count;
        item = slots[index & (slots.Length - 1)];

        // The copy must be complete before the count is read again, or a torn copy could pass.
        Volatile.ReadBarrier();
        return exists && index >= Oldest;
    }

    /// <summary>The newest item; the default value before the first.</summary>
    public T Latest()
    {
        T item = default;
        while (Count > 0 && !TryRead(Count - 1, out item))
        {
            // This thread slept through a whole lap.
        }

        return item;
    }
}
