using Stressloop.Config;

namespace Stressloop.Fit.Reading;

/// <summary>Lines that share a remark. Only the first is kept, since there may be millions.</summary>
internal readonly record struct LineTally(Line? First, int Count)
{
    public static LineTally Of(IReadOnlyList<Line> lines) => new(lines.Count > 0 ? lines[0] : null, lines.Count);

    public static LineTally operator +(LineTally earlier, LineTally later) => new(earlier.First ?? later.First, earlier.Count + later.Count);

    /// <summary>Null when there is no such line.</summary>
    public string? Remark(string what) => First is null
        ? null
        : $"line {First.Number}{(Count > 1 ? $" and {Count - 1} more" : "")}: {what} (`{PlainText.Excerpt(First.Text, 40)}`)";
}
