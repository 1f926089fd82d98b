using System.Runtime;

namespace Stressloop.Runtime.Host;

/// <summary>
/// Keeps the collector, which stops every thread, away from a moving ram. The little that this process allocates beside the loop (a log
/// line, a new file, a new law) comes out of a budget within which the runtime promises not to collect. The budget is renewed while the
/// drives are off.
/// </summary>
internal sealed class QuietHeap : IDisposable
{
    private const long BudgetBytes = 64 << 20;

    private long allocatedBefore;
    private int collectionsBefore;
    private int unplanned;

    public QuietHeap() => Begin();

    /// <summary>Collections that were not this class's own.</summary>
    public int Collections => unplanned + Math.Max(0, GC.CollectionCount(0) - collectionsBefore);

    /// <summary>By all threads since the budget was renewed.</summary>
    public long AllocatedBytes => GC.GetTotalAllocatedBytes() - allocatedBefore;

    public bool IsHalfSpent => AllocatedBytes > BudgetBytes / 2;

    /// <summary>Collects now. No ram may be moving.</summary>
    public void Renew()
    {
        unplanned = Collections;
        collectionsBefore = int.MaxValue;
        Dispose();
        Begin();
    }

    public void Dispose()
    {
        if (GCSettings.LatencyMode == GCLatencyMode.NoGCRegion)
            GC.EndNoGCRegion();
    }

    private void Begin()
    {
        // Where memory is too short for the budget, the runtime declines, and any collection that follows is counted.
        GC.Collect();
        GC.TryStartNoGCRegion(BudgetBytes);
        (allocatedBefore, collectionsBefore) = (GC.GetTotalAllocatedBytes(), GC.CollectionCount(0));
    }
}
