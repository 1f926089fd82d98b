using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;

namespace Stressloop.Config;

/// <summary>A row of a table. <paramref name="HasOpenQuote"/> says that a cell begins with a quote and does not end with one.</summary>
public sealed record CsvLine(int Line, string[] Cells, char Separator, bool HasOpenQuote);

/// <summary>The cells of a table that a user typed or a spreadsheet saved.</summary>
public static partial class CsvText
{
    /// <summary>The rows that are not empty, and no fence of pasted Markdown. Without a <paramref name="separator"/>, the text shows which it has.</summary>
    public static IEnumerable<CsvLine> Rows(string text, char? separator = null)
    {
        bool open = false;
        using var reader = CsvReader.FromText(text, new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            OnMalformedRecord = record => open = record.Reason != CsvMalformedReason.StrayQuote,
        });
        for (; reader.Read(); open = false)
        {
            string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(column => reader[column].ToString().Trim())];
            if (cells.Any(cell => cell.Length > 0) && !PlainText.IsFence(cells[0]))
                yield return new CsvLine((int)reader.LineNumber, cells, reader.Separator, open);
        }
    }

    /// <summary>With either decimal mark; NaN for text or a gap.</summary>
    public static double Number(string cell) =>
        double.TryParse(cell.Replace(',', '.').Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    /// <summary>A number whose mark could be a decimal one or separate thousands.</summary>
    [GeneratedRegex(@"^[-−+]?[1-9]\d{0,2}[.,]\d{3}$")]
    public static partial Regex Thousands();
}
