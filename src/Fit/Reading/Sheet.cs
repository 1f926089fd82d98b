using Stressloop.Config;

namespace Stressloop.Fit.Reading;

/// <summary>
/// The text of an export, or of one sheet of a workbook. It stays UTF-8 and a line is known by its offset, because a string for each cell
/// would take twenty times the file's size.
/// </summary>
internal sealed class Sheet
{
    private const int MaxLineBytes = 1 << 18;
    private const int MaxWrappedLines = 20;
    private const int BytesPerMilestone = 1 << 12;

    private readonly ArraySegment<byte> text;

    // The number of the line at every BytesPerMilestone bytes.
    private readonly List<int> milestones = [1];

    /// <param name="file">The path.</param>
    /// <param name="name">The name of a workbook's sheet; null for a text file.</param>
    /// <param name="text">UTF-8, with lines that end in \n.</param>
    public Sheet(string file, string? name, ArraySegment<byte> text)
    {
        (File, Name, this.text) = (file, name, text);
        for (int end = BytesPerMilestone; end <= text.Count; end += BytesPerMilestone)
            milestones.Add(milestones[^1] + text.AsSpan(end - BytesPerMilestone, BytesPerMilestone).Count((byte)'\n'));
        LineCount = NumberAt(text.Count);
    }

    public string File { get; }

    public string? Name { get; }

    /// <summary>For messages.</summary>
    public string Place => Name is null ? File : $"{File}[{Name}]";

    public int LineCount { get; }

    public bool IsBlank => text.AsSpan().Trim(" \t\n"u8).IsEmpty;

    /// <summary>The offsets of the lines, from the one at <paramref name="offset"/> on.</summary>
    public IEnumerable<int> Lines(int offset = 0)
    {
        for (; offset < text.Count; offset += LineAt(offset).Length + 1)
            yield return offset;
    }

    public ReadOnlySpan<byte> LineAt(int offset)
    {
        ReadOnlySpan<byte> rest = text.AsSpan(offset);
        var line = rest.IndexOf((byte)'\n') is >= 0 and int end ? rest[..end] : rest;
        return line.Length <= MaxLineBytes ? line : throw Refusal(offset, $"is longer than the limit of {MaxLineBytes / 1024} KiB for a line");
    }

    /// <summary>From 1.</summary>
    public int NumberAt(int offset)
    {
        var (milestone, past) = Math.DivRem(offset, BytesPerMilestone);
        var since = text.AsSpan(offset - past, past);
        return milestones[milestone] + since.Count((byte)'\n') + since.Count((byte)'\r');
    }

    /// <summary>
    /// Makes one line of a line whose last cell opens a quote, and of those up to where it closes. The breaks become \r, so they still count.
    /// </summary>
    public void Unwrap(int offset)
    {
        int end = offset + LineAt(offset).Length, quotes = LineAt(offset).Count((byte)'"');
        for (int more = 0; quotes % 2 == 1 && more < MaxWrappedLines && end + 1 < text.Count; more++)
        {
            var next = LineAt(end + 1);
            (end, quotes) = (end + 1 + next.Length, quotes + next.Count((byte)'"'));
        }

        if (quotes % 2 == 0)
            text.AsSpan(offset, end - offset).Replace((byte)'\n', (byte)'\r');
    }

    public InputException Refusal(int offset, string message) => new([new Problem(Place, NumberAt(offset), "", message)]);
}
