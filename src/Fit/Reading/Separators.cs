namespace Stressloop.Fit.Reading;

/// <summary>Finds what stands between the cells, from the data rather than the header, which may use something else.</summary>
internal static class Separators
{
    private const int SampleLines = 300;

    // Blanks also split names and dates into numbers, so they must win clearly.
    private const double BlanksHandicap = 1.5;

    /// <summary>The separator under which most of the text reads as numbers.</summary>
    public static char Detect(string[] lines)
    {
        int stride = Math.Max(1, lines.Length / SampleLines) | 1;
        string[] sample = [.. lines.Where((_, at) => at % stride == 0)];
        return new[] { '\t', ';', '|', ',', Line.Blanks }
            .MaxBy(separator => sample.Sum(line => NumericLength(line, separator)) / (separator == Line.Blanks ? BlanksHandicap : 1));
    }

    public static string NameOf(char separator) => separator switch
    {
        '\t' => "tabs",
        ';' => "semicolons",
        ',' => "commas",
        Line.Blanks => "blanks",
        _ => $"`{separator}`",
    };

    private static double NumericLength(string line, char separator) =>
        Line.Split(line, separator).Where(NumberText.IsNumber).Sum(cell => cell.Length);
}
