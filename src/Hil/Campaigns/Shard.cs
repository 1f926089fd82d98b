using System.Globalization;
using Stressloop.Config;

namespace Stressloop.Hil.Campaigns;

/// <summary>Part <c>Index</c> of <c>Count</c>, counted from 1. The parts are disjoint and together they are the whole.</summary>
public sealed record Shard(int Index, int Count)
{
    public static Shard Whole { get; } = new(1, 1);

    /// <exception cref="InputException">The text is not i/n.</exception>
    public static Shard Parse(string text) =>
        text.Split('/') is [var first, var second] && Number(first) is { } index && Number(second) is { } count
            && index >= 1 && index <= count
            ? new Shard(index, count)
            : throw new InputException($"--shard: is `{PlainText.OneLine(text)}`; write i/n with i from 1 to n, such as 2/4");

    /// <exception cref="InputException">There are more shards than items, so this one would pass with nothing run.</exception>
    public IReadOnlyList<T> Of<T>(IEnumerable<T> items) =>
        items.Where((_, position) => position % Count == Index - 1).ToList() is { Count: > 0 } part
            ? part
            : throw new InputException($"--shard: part {Index} of {Count} is empty; use fewer shards");

    private static int? Number(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;
}
