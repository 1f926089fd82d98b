using System.Text.RegularExpressions;

namespace Stressloop.Fit.Reading;

/// <summary>
/// Makes headings of the lines of text just above a table: a row of names, perhaps with units below it and groups above it.
/// </summary>
internal static partial class HeadingRows
{
    public const int MaxRows = 4;

    /// <summary>The reading of <paramref name="above"/> that names most columns, or null if no line there is wide enough.</summary>
    public static Heading[]? Find(IReadOnlyList<Line> above, Line firstRow, char separator)
    {
        var rows = above.Select(line => CellsOf(line, firstRow.Width, separator)).ToList();
        return Enumerable.Range(0, rows.Count).Reverse()
            .Where(at => rows[at].Count(cell => cell.Length > 0) >= Math.Min(2, firstRow.Width))
            .Select(at => Read(rows, at))
            .MaxBy(Score);
    }

    /// <summary>Headings for a table that has none.</summary>
    public static Heading[] Blank(int width) => [.. Enumerable.Range(0, width).Select(index => Heading.Parse(index, ""))];

    // Any name is better than a unit that stands where the name should.
    private static int Score(Heading[] headings) => headings.Sum(heading => Vocabulary.MeaningOf(heading) switch
    {
        { Rank: > Vocabulary.ByUnitAlone } => 4,
        not null => 2,
        null => heading.Text.Length > 0 && Unit.Find(heading.Text) is not null ? -1 : 0,
    });

    private static Heading[] Read(List<string[]> rows, int nameRow)
    {
        string[] names = rows[nameRow];
        string[] units = rows.Skip(nameRow + 1).Concat(rows.Take(nameRow).TakeLast(1)).FirstOrDefault(IsUnitRow) ?? [];
        string[] groups = rows.Take(nameRow).LastOrDefault(row => row != units) ?? [];
        return [.. names.Select((name, index) => Heading.Parse(
            index, name, units.ElementAtOrDefault(index) ?? "", groups.Take(index + 1).LastOrDefault(group => group.Length > 0) ?? ""))];
    }

    private static bool IsUnitRow(string[] cells)
    {
        int known = cells.Count(cell => Unit.Find(cell) is not null);
        return known > 0 && 2 * known >= cells.Count(cell => cell.Length > 0) && (known > 1 || cells.Length <= 2 || cells[0].Length == 0);
    }

    /// <summary>Between blanks, a heading may have blanks of its own; and some machines separate the headings differently.</summary>
    private static string[] CellsOf(Line line, int width, char separator)
    {
        string text = line.Text.TrimStart('#', ' ');
        if (separator != Line.Blanks && line.Width > 1)
            return line.Cells;
        string[][] readings =
        [
            Line.Split(text, separator),
            WideGap().Split(text.Trim()),
            GapBeforeAName().Split(text.Trim()),
            .. ";,\t".Select(other => Line.Split(text, other)),
        ];
        return Array.Find(readings, cells => cells.Length == width) ?? readings[0];
    }

    [GeneratedRegex(@"\s{2,}|\t")]
    private static partial Regex WideGap();

    [GeneratedRegex(@"\s+(?![\s(\[])")]
    private static partial Regex GapBeforeAName();
}
