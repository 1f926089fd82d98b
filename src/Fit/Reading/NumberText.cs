using System.Globalization;

namespace Stressloop.Fit.Reading;

/// <summary>Numbers as people and spreadsheets write them.</summary>
internal static class NumberText
{
    private const int MaxLength = 64;
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Gaps =
        new HashSet<string>(["", "-", "--", "---", "–", "nan", "-nan", "na", "n/a", "n.a.", "null", "none"], StringComparer.OrdinalIgnoreCase)
            .GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>Whether the cell says that there is no value; spreadsheets' errors start with #.</summary>
    public static bool IsGap(ReadOnlySpan<char> cell) => Gaps.Contains(cell) || cell[0] == '#';

    public static bool IsNumber(ReadOnlySpan<char> cell) => Parse(cell, DecimalMark.Point) is not null || Parse(cell, DecimalMark.Comma) is not null;

    /// <summary>
    /// A finite number, or null. The other mark, a space or an apostrophe may stand between groups of three digits, and a % at the end.
    /// </summary>
    public static double? Parse(ReadOnlySpan<char> cell, DecimalMark mark)
    {
        cell = cell.EndsWith('%') ? cell[..^1].TrimEnd() : cell;
        if (cell.Length is 0 or > MaxLength)
            return null;
        var (point, group) = mark == DecimalMark.Point ? ('.', ',') : (',', '.');
        Span<char> plain = stackalloc char[cell.Length];
        int length = 0;
        for (int at = 0; at < cell.Length; at++)
        {
            char c = cell[at];
            if (c != group && c is not (' ' or '\u00A0' or '\u202F' or '\'' or '’'))
                plain[length++] = c == point ? '.' : c == '−' ? '-' : c;
            else if (!SplitsThousands(cell, at, plain[..length]))
                return null;
        }

        return double.TryParse(plain[..length], Plain, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;
    }

    private static bool SplitsThousands(ReadOnlySpan<char> cell, int at, ReadOnlySpan<char> before)
    {
        var digits = before.TrimStart("+-");
        bool wholeSoFar = digits is [not '0', ..] && !digits.ContainsAnyExceptInRange('0', '9');
        bool atMostThreeBefore = at < 4 || cell[(at - 4)..at].ContainsAnyExceptInRange('0', '9');
        var after = cell[(at + 1)..];
        int digitsAfter = after.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : after.Length;
        return wholeSoFar && atMostThreeBefore && digitsAfter == 3 && !after.ContainsAny('e', 'E');
    }
}
