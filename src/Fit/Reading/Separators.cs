using System.Text;

namespace Stressloop.Fit.Reading;

/// <summary>Finds what stands between the cells, from the data rather than the header, which may use something else.</summary>
internal static class Separators
{
    private const int SampleLines = 300;

    // Blanks also split names and dates into numbers, so they must win clearly.
    private const double BlanksHandicap = 1.5;

    private static readonly char[] Candidates = ['\t', ';', '|', ',', Cells.Blanks];

    /// <summary>The separator under which most of the text reads as numbers.</summary>
    public static char Detect(Sheet sheet)
    {
        string TextAt(int offset) => Encoding.UTF8.GetString(sheet.LineAt(offset));
        int stride = Math.Max(1, sheet.LineCount / SampleLines) | 1;
        string[] sample = [.. sheet.Lines().Where((_, at) => at % stride == 0).Select(TextAt)];
        char best = Candidates
            .MaxBy(separator => sample.Sum(line => NumericLength(line, separator)) / (separator == Cells.Blanks ? BlanksHandicap : 1));
        return best == ',' && IsOneColumn(sheet.Lines().Select(TextAt)) ? Candidates[0] : best;
    }

    public static string NameOf(char separator) => separator switch
    {
        '\t' => "tabs",
        ';' => "semicolons",
        ',' => "commas",
        Cells.Blanks => "blanks",
        _ => $"`{separator}`",
    };

    /// <summary>"1,5" is one number under one heading, and two under two.</summary>
    private static bool IsOneColumn(IEnumerable<string> lines)
    {
        var start = lines.Take(SampleLines).Select(line => line.Trim()).Where(line => line.Length > 0).ToList();
        int firstRow = start.FindIndex(line => NumberText.IsNumber(line));
        return firstRow > 0 && !start[firstRow - 1].Contains(',', StringComparison.Ordinal)
            && start.Skip(firstRow).All(line => NumberText.IsNumber(line));
    }

    private static double NumericLength(string line, char separator) =>
        Cells.Split(line, separator).Where(cell => NumberText.IsNumber(cell)).ToList() is { Count: > 1 } numbers
            ? numbers.Sum(cell => cell.Length)
            : 0;
}
