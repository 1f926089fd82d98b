using System.Text;

namespace Stressloop.Fit.Reading;

/// <summary>
/// One line of an export, split into trimmed cells. Exports are not CSV by the book (header lines have stray quotes and separators of
/// their own), so a quote counts only at the start of a cell, and one that never closes is text.
/// </summary>
internal sealed record Line(int Number, string Text, string[] Cells)
{
    /// <summary>As a separator: any run of spaces and tabs.</summary>
    public const char Blanks = ' ';

    private const int MaxWrappedLines = 20;

    /// <summary>The cells up to the last one that is not empty.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    public int Numbers { get; } = Cells.Count(NumberText.IsNumber);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>The lines that hold anything. A heading that a spreadsheet has wrapped within its quotes is one line.</summary>
    public static IEnumerable<Line> ReadAll(string[] lines, char separator)
    {
        for (int at = 0; at < lines.Length; at++)
        {
            int first = at;
            at += WrappedLines(lines, at, separator);
            string text = string.Join(' ', lines, first, at - first + 1);
            var line = new Line(first + 1, text, Split(text, separator));
            if (line.Width > 0 && !text.StartsWith("```", StringComparison.Ordinal))
                yield return line;
        }
    }

    public static string[] Split(string text, char separator)
    {
        var cells = new List<string>();
        var rest = separator == Blanks ? text.AsSpan().Trim() : text;
        while (true)
        {
            rest = rest.TrimStart(separator == Blanks ? " \t" : " ");
            string quoted = TakeQuoted(ref rest);
            int end = separator == Blanks ? rest.IndexOfAny(' ', '\t') : rest.IndexOf(separator);
            cells.Add(string.Concat(quoted, end < 0 ? rest : rest[..end]).Trim());
            if (end < 0)
                return [.. cells];
            rest = rest[(end + 1)..];
        }
    }

    private static string TakeQuoted(ref ReadOnlySpan<char> rest)
    {
        if (rest is not ['"', ..])
            return "";
        var cell = new StringBuilder();
        for (int at = 1; at < rest.Length; at++)
        {
            if (rest[at] == '"' && rest[++at..] is not ['"', ..])
            {
                rest = rest[at..];
                return cell.ToString();
            }

            cell.Append(rest[at]);
        }

        return "";
    }

    private static int WrappedLines(string[] lines, int first, char separator)
    {
        int quotes = lines[first].AsSpan().Count('"');
        if (quotes % 2 == 0 || Split(lines[first], separator)[^1] is not ['"', ..])
            return 0;
        for (int more = 1; more <= MaxWrappedLines && first + more < lines.Length; more++)
        {
            quotes += lines[first + more].AsSpan().Count('"');
            if (quotes % 2 == 0)
                return more;
        }

        return 0;
    }
}
