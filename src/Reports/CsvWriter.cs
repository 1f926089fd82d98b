using System.Globalization;
using System.Text;
using Stressloop.Config;

namespace Stressloop.Reports;

/// <summary>Writes comma-separated rows that read the same in every locale, and whose text no spreadsheet takes for a formula.</summary>
public sealed class CsvWriter : IDisposable
{
    private readonly StreamWriter output;

    public CsvWriter(string path, params IEnumerable<string> headings)
    {
        OutputFile.MakeFolderFor(path);
        output = new StreamWriter(path, append: false, new UTF8Encoding(false)) { NewLine = "\n" };
        output.WriteLine(string.Join(',', headings.Select(Quote)));
    }

    /// <summary>Numbers are written so that they read back exactly; anything else is text.</summary>
    public void Row(params IEnumerable<object?> cells) => output.WriteLine(string.Join(',', cells.Select(Cell)));

    public void Dispose() => output.Dispose();

    private static string Cell(object? value) => value switch
    {
        null => "",
        bool flag => flag ? "1" : "0",
        IFormattable number and not Enum => number.ToString(null, CultureInfo.InvariantCulture),
        _ => Quote(value.ToString() ?? ""),
    };

    private static string Quote(string text)
    {
        if (text.TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..])
            text = "'" + text;
        return text.Any(c => c is ',' or ';' or '"' || char.IsControl(c)) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
