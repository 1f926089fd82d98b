namespace Stressloop.Design.Loop;

/// <summary>Spreads work over the processors. PLINQ would do, but compiling it for each type takes longer than most of this work does.</summary>
public static class Cores
{
    /// <summary>The function's values from 0 up to the count, in that order. What it throws comes wrapped in an <see cref="AggregateException"/>.</summary>
    public static T[] Map<T>(int count, Func<int, T> work)
    {
        var results = new T[count];
        int next = -1;
        Parallel.For(0, Math.Min(count, Environment.ProcessorCount), _ =>
        {
            for (int i; (i = Interlocked.Increment(ref next)) < count;)
                results[i] = work(i);
        });
        return results;
    }

    /// <summary>The function's value for each item, in their order.</summary>
    public static T[] Map<TItem, T>(IReadOnlyList<TItem> items, Func<TItem, T> work) => Map(items.Count, i => work(items[i]));
}
