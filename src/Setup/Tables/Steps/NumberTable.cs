using System.Text.RegularExpressions;
using Stressloop.Config;

namespace Stressloop.Setup.Tables.Steps;

/// <summary>One block of numbers under optional title, heading and unit rows, with any usual separator and either decimal mark.</summary>
/// <param name="Headings">For each column, its heading and unit together; empty without any.</param>
/// <param name="Rows">At least one, each with a value for every column; NaN stands for text or a gap.</param>
internal sealed partial record NumberTable(string[] Headings, IReadOnlyList<(int Line, double[] Values)> Rows)
{
    private const int HeadingRows = 2;
    private const string CommaAdvice = "use semicolons between numbers with decimal commas";

    // A comma comes last because it may be the decimal mark.
    private static readonly char[] Separators = ['\t', ';', '|', ' ', ','];

    public int Columns => Headings.Length;

    /// <exception cref="FormatException">The text is no such table.</exception>
    public static NumberTable Parse(string text, int maxRows)
    {
        var lines = text.Split('\n').Select((line, index) => new Line(index + 1, line.Trim(' ')))
            .Where(line => line.Text.Any(char.IsLetterOrDigit)).ToList();
        var (separator, first) = FindFirstRow(lines.Take(maxRows));
        var body = lines.Skip(first).Where(line => !line.IsComment).ToList();
        if (body.Count > maxRows)
            throw new FormatException($"has {body.Count} rows; thin it out to at most {maxRows}");

        var rows = body.ConvertAll(line => new Row(line, line.Cells(separator)));
        string[] headings = HeadingsOf(lines[..first], separator) ?? [.. rows[0].Cells.Select(_ => "")];
        if (rows.Find(row => row.Cells.Length > headings.Length) is { } wide)
            throw wide.Line.Problem(
                $"has {wide.Cells.Length} cells, but the table has {headings.Length} columns; give each one heading, and {CommaAdvice}");
        RefuseUnclearMarks(rows);
        return new NumberTable(headings, rows.ConvertAll(row => (row.Line.Number, row.Values(headings.Length))));
    }

    private static (char Separator, int First) FindFirstRow(IEnumerable<Line> lines)
    {
        // Words in a title are apart too, so blanks separate nothing but numbers.
        static bool IsRow(string[] cells, char separator) => cells.Count(IsNumber) >= (separator == ' ' ? Math.Max(2, cells.Length) : 2);

        foreach (var (index, line) in lines.Index().Where(each => !each.Item.IsComment))
        {
            foreach (char separator in Separators.Where(separator => IsRow(line.Cells(separator), separator)))
                return (separator, index);
        }

        throw new FormatException(
            "has no row of two numbers; write a line such as \"0.5, 60\" for each point, with the units in the headings only");
    }

    /// <summary>Null if the lines above the numbers are only titles.</summary>
    private static string[]? HeadingsOf(List<Line> above, char separator)
    {
        var rows = above.TakeLast(HeadingRows).Select(line => new Row(line, line.Cells(separator))).ToList();

        // A first row with a slip in it must not pass for headings.
        if (rows is [.., { Line.IsComment: false } last]
            && last.Cells.Any(cell => cell.TrimStart('-', '−', '+', '.') is [var c, ..] && char.IsDigit(c)))
            throw last.Line.Problem("is neither headings nor a row of numbers; correct it");
        if (rows is not [.., { Cells.Length: > 1 and int columns }])
            return null;
        rows.RemoveAll(row => row.Cells.Length < Math.Max(2, columns));
        return [.. Enumerable.Range(0, rows.Max(row => row.Cells.Length))
            .Select(column => string.Join(' ', rows.Select(row => row.Cells.ElementAtOrDefault(column))).Trim())];
    }

    private static void RefuseUnclearMarks(List<Row> rows)
    {
        var marked = rows.SelectMany(row => row.Cells.Select(cell => (row.Line, Cell: cell)))
            .Where(each => IsNumber(each.Cell) && each.Cell.AsSpan().ContainsAny('.', ',')).ToList();
        var (comma, point) = (marked.Find(each => each.Cell.Contains(',')), marked.Find(each => each.Cell.Contains('.')));
        if (comma.Cell is not null && point.Cell is not null)
            throw comma.Line.Problem($"\"{comma.Cell}\" has a comma, but \"{point.Cell}\" in line {point.Line.Number} has a point; "
                + "use one decimal mark and no thousands separators");

        // One number such as 0.5 or 0.125 shows that the mark is the decimal one.
        if (marked.Count > 0 && marked.TrueForAll(each => CsvText.Thousands().IsMatch(each.Cell)))
            throw marked[0].Line.Problem($"\"{marked[0].Cell}\" could be a decimal or have a thousands separator; "
                + "write it without one, or with two or four decimals");
    }

    private static bool IsNumber(string cell) => double.IsFinite(ValueOf(cell));

    private static double ValueOf(string cell) => cell is [',', ..] or [.., ','] ? double.NaN : CsvText.Number(cell);

    /// <summary>A word, with the unit in brackets that follows it.</summary>
    [GeneratedRegex(@"""[^""]*""|\S+(?:\s+[(\[][^)\]]*[)\]])?", RegexOptions.NonBacktracking)]
    private static partial Regex SpacedCell();

    private sealed record Row(Line Line, string[] Cells)
    {
        public double[] Values(int columns) =>
            [.. Enumerable.Range(0, columns).Select(column => ValueOf(Cells.ElementAtOrDefault(column) ?? ""))];
    }

    private sealed record Line(int Number, string Text)
    {
        // Without the blank it could be a spreadsheet's #VALUE!.
        public bool IsComment => Text.StartsWith("# ", StringComparison.Ordinal);

        public FormatException Problem(string message) => new($"line {Number}: {message}");

        /// <summary>Without the empty cells with which a spreadsheet pads the end of a row.</summary>
        public string[] Cells(char separator)
        {
            string text = IsComment ? Text[2..] : Text;
            var cells = separator == ' ' ? SpacedCell().Matches(text).Select(match => match.Value) : CsvText.Rows(text, separator).SelectMany(row => row.Cells);
            return [.. cells.Select(cell => cell.Trim().Trim('"').Trim()).Reverse().SkipWhile(string.IsNullOrEmpty).Reverse()];
        }
    }
}
