using System.Globalization;
using System.Text.RegularExpressions;

namespace Stressloop.Fit.Reading;

/// <summary>Times as a clock shows them: <c>1:02:03</c> or <c>02:03.250</c>, with any date before them. <c>02:03</c> could be hours or minutes.</summary>
internal static partial class ClockText
{
    private const int MaxLength = 64;
    private const double DayS = 86_400;

    /// <summary>Since midnight, or since the start; null for any other text.</summary>
    public static double? Seconds(ReadOnlySpan<char> cell)
    {
        if (cell.Length > MaxLength || !cell.Contains(':') || Clock().Match(cell.ToString()) is not { Success: true } match)
            return null;
        double Part(string name) =>
            match.Groups[name] is { Success: true } part ? double.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;
        double hours = match.Groups["half"].Value switch { "" => Part("h"), "a" or "A" => Part("h") % 12, _ => (Part("h") % 12) + 12 };
        return (3600 * hours) + (60 * Part("m")) + Part("s");
    }

    /// <summary>Counts on where a time of day passes midnight.</summary>
    public static void Unwrap(double[] seconds)
    {
        double before = 0, addedS = 0;
        foreach (int row in Enumerable.Range(0, seconds.Length).Where(row => double.IsFinite(seconds[row])))
        {
            addedS += before < DayS && before - seconds[row] > DayS / 2 ? DayS : 0;
            (before, seconds[row]) = (seconds[row], seconds[row] + addedS);
        }
    }

    [GeneratedRegex(@"(^|[ T])((?<h>[0-9]+):(?<m>[0-9]{2}):(?<s>[0-9]{2}([.,][0-9]+)?)|(?<m>[0-9]+):(?<s>[0-9]{2}[.,][0-9]+))"
        + "( ?(?<half>[AaPp])[Mm]|Z|[-+][0-9]{2}:?[0-9]{2})?$")]
    private static partial Regex Clock();
}
