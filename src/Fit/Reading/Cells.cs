using System.Text;

namespace Stressloop.Fit.Reading;

/// <summary>Where a cell or a column stands in its line, in characters; <c>End</c> is just past it.</summary>
internal readonly record struct Extent(int Start, int End)
{
    /// <summary>Negative by the distance between the two, when they are apart.</summary>
    public int Overlap(Extent other) => Math.Min(End, other.End) - Math.Max(Start, other.Start);

    public Extent Union(Extent other) => new(Math.Min(Start, other.Start), Math.Max(End, other.End));
}

/// <summary>
/// Splits one line after another into trimmed cells, without allocating. Exports are not CSV by the book (header lines have stray quotes
/// and separators of their own), so a quote counts only at the start of a cell, and one that never closes is text.
/// </summary>
internal sealed class Cells(char separator)
{
    /// <summary>As a separator: any run of spaces and tabs.</summary>
    public const char Blanks = ' ';

    private readonly List<Extent> extents = [];
    private char[] text = [];

    public int Count => extents.Count;

    public IReadOnlyList<Extent> Extents => extents;

    /// <summary>The cells up to the last one that is not empty.</summary>
    public int Width => extents.FindLastIndex(extent => extent.End > extent.Start) + 1;

    public ReadOnlySpan<char> this[int column] => column < Count ? text.AsSpan(extents[column].Start..extents[column].End) : [];

    public static string[] Split(string line, char separator) => new Cells(separator).Load(Encoding.UTF8.GetBytes(line)).ToArray();

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(column => this[column].ToString())];

    public Cells Load(ReadOnlySpan<byte> utf8)
    {
        if (text.Length < utf8.Length)
            text = new char[2 * utf8.Length];
        var line = text.AsSpan(0, Encoding.UTF8.GetChars(utf8, text));
        line.Replace('\r', ' ');
        line = separator == Blanks ? line.TrimEnd() : line;
        extents.Clear();
        for (int start = 0, end; start <= line.Length; start = end + 1)
        {
            while (start < line.Length && (line[start] == ' ' || (line[start] == '\t' && separator == Blanks)))
                start++;
            int quoted = QuotedLength(line[start..]);
            var rest = line[(start + quoted)..];
            int next = separator == Blanks ? rest.IndexOfAny(' ', '\t') : rest.IndexOf(separator);
            end = next < 0 ? line.Length : start + quoted + next;
            var cell = line[start..end];
            cell = (quoted > 0 ? Unquote(cell, quoted) : cell).TrimEnd();
            extents.Add(new Extent(start + cell.Length - cell.TrimStart().Length, start + cell.Length));
        }

        return this;
    }

    /// <summary>Moves each cell to the column under which it stands. False if two stand under one.</summary>
    public bool Align(FixedColumns columns)
    {
        int count = Count, right = columns.Count;
        while (Count < columns.Count)
            extents.Add(default);
        for (int cell = count - 1; cell >= 0; cell--)
        {
            var extent = extents[cell];
            int column = columns.Nearest(extent);
            if (column >= right || column < cell)
                return false;
            extents[cell] = default;
            extents[right = column] = extent;
        }

        return true;
    }

    /// <summary>Leaves no cell, for a row whose cells cannot be told apart.</summary>
    public void Clear() => extents.Clear();

    /// <summary>With both quotes; zero unless the text starts with a quote that closes.</summary>
    private static int QuotedLength(ReadOnlySpan<char> rest)
    {
        if (rest is not ['"', ..])
            return 0;
        for (int at = 1; at < rest.Length; at++)
        {
            if (rest[at] == '"' && rest[++at..] is not ['"', ..])
                return at;
        }

        return 0;
    }

    private static Span<char> Unquote(Span<char> cell, int quoted)
    {
        int length = 0;
        for (int at = 1; at < cell.Length; at++)
        {
            if (at < quoted && cell[at] == '"')
                at++;
            if (at < cell.Length)
                cell[length++] = cell[at];
        }

        return cell[..length];
    }
}
