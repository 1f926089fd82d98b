using System.Globalization;
using System.Text.RegularExpressions;
using Stressloop.Config;

namespace Stressloop.Setup.Forming;

/// <summary>One block of numbers under optional title, heading and unit rows, with any usual separator and either decimal mark.</summary>
/// <param name="Headings">For each column, its heading and unit together; empty without any.</param>
/// <param name="Rows">At least one, all equally long.</param>
internal sealed partial record NumberTable(string[] Headings, IReadOnlyList<(int Line, double[] Values)> Rows)
{
    private const int HeadingRows = 2;

    // A comma comes late because it may be the decimal mark.
    private static readonly string[] Separators = ["\t", ";", "|", ",", " "];

    public int Columns => Headings.Length;

    /// <exception cref="FormatException">The text is no such table.</exception>
    public static NumberTable Parse(string text, int maxRows)
    {
        var lines = text.Split('\n').Select((line, index) => (Line: index + 1, Text: line.Trim(' ').TrimStart('#', ' '), IsComment: line.TrimStart().StartsWith('#')))
            .Where(line => line.Text.Any(char.IsLetterOrDigit)).ToList();
        var (separator, first) = FindFirstRow([.. lines.Select(line => line.IsComment ? "" : line.Text)]);
        var rows = lines.Skip(first).Where(line => !line.IsComment).ToList();
        if (rows.Count > maxRows)
            throw new FormatException($"has {rows.Count} rows; thin it out to at most {maxRows}");

        var cells = rows.ConvertAll(row => (row.Line, Cells: Split(row.Text, separator)));
        int columns = cells[0].Cells.Length;
        foreach (var (line, row) in cells.Where(row => row.Cells.Length != columns || !row.Cells.All(IsNumber)))
        {
            throw new FormatException(
                $"line {line}: \"{PlainText.Excerpt(string.Join(separator, row))}\" is not {columns} numbers like line {cells[0].Line}; "
                + "remove text, gaps and thousands separators, and use semicolons between numbers with decimal commas");
        }

        RefuseUnclearMarks(cells);
        var above = lines.Take(first).Select(line => Split(line.Text, separator)).TakeLast(HeadingRows).Where(row => row.Length > 1).ToList();
        if (above.Count > 0 && above[^1].Length != columns && separator != " ")
            throw new FormatException($"line {cells[0].Line}: has {columns} numbers under {above[^1].Length} headings; use semicolons between numbers with decimal commas");
        if (above.Count > 0 && above[^1].Any(IsNumber))
            throw new FormatException($"line {lines[first - 1].Line}: is neither headings nor a row of numbers; correct it");
        return new NumberTable(
            [.. Enumerable.Range(0, columns).Select(column => string.Join(' ', above.Where(row => row.Length == columns).Select(row => row[column])).Trim())],
            cells.ConvertAll(row => (row.Line, Array.ConvertAll(row.Cells, ValueOf))));
    }

    private static (string Separator, int First) FindFirstRow(List<string> lines)
    {
        foreach (var (index, line) in lines.Index())
        {
            if (Array.Find(Separators, separator => Split(line, separator) is { Length: > 1 } cells && cells.All(IsNumber)) is { } separator)
                return (separator, index);
        }

        throw new FormatException("has no row of numbers; write one line for each point, such as \"0.5, 60\"");
    }

    private static string[] Split(string line, string separator)
    {
        var cells = separator == " "
            ? SpacedCell().Matches(line).Select(match => match.Value)
            : Regex.Split(line, $"{Regex.Escape(separator)}(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)");

        // A spreadsheet pads the rows of a table that does not start in its first column, or that has a wider title.
        return [.. cells.Select(cell => cell.Trim().Trim('"').Trim()).SkipWhile(cell => cell.Length == 0).Reverse().SkipWhile(cell => cell.Length == 0).Reverse()];
    }

    private static void RefuseUnclearMarks(List<(int Line, string[] Cells)> rows)
    {
        var all = rows.SelectMany(row => row.Cells.Select(cell => (row.Line, Cell: cell))).ToList();
        var withComma = all.Find(each => each.Cell.Contains(',', StringComparison.Ordinal));
        var withPoint = all.Find(each => each.Cell.Contains('.', StringComparison.Ordinal));
        if (withComma.Cell is not null && withPoint.Cell is not null)
            throw new FormatException($"line {withComma.Line}: \"{withComma.Cell}\" has a comma, but \"{withPoint.Cell}\" in line {withPoint.Line} has a point; use one decimal mark and no thousands separators");
    }

    private static bool IsNumber(string cell) => double.IsFinite(ValueOf(cell));

    private static double ValueOf(string cell) =>
        double.TryParse(cell.Replace(',', '.').Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    /// <summary>A word, with the unit in brackets that follows it.</summary>
    [GeneratedRegex(@"""[^""]*""|\S+(?:\s+[(\[][^)\]]*[)\]])?")]
    private static partial Regex SpacedCell();
}
