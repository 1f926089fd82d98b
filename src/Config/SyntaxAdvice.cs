using System.Text.RegularExpressions;

namespace Stressloop.Config;

/// <summary>Names the usual causes of a line that is not TOML, in the user's terms rather than the parser's.</summary>
internal static partial class SyntaxAdvice
{
    public static string For(string line, string value, string parserMessage)
    {
        (line, value) = (line.Split('#')[0], PlainText.Excerpt(value.Trim()));
        if (PlainText.IsFence(line))
            return "is a fence of Markdown, which was copied along with the text; delete the line";
        if (line.Any(c => c is '“' or '”' or '„' or '‘' or '’'))
            return "has typographic quotes; write straight ones (\")";
        if (line.Contains('−', StringComparison.Ordinal) || line.Contains('–', StringComparison.Ordinal))
            return "has a typographic dash; write a plain minus (-)";
        if (line.Any(c => c is '\u00A0' or '\u202F' or '\u200B' or '\u3000'))
            return "has a non-breaking or invisible space; retype the line with plain spaces";
        if (DecimalComma().IsMatch(value))
            return $"`{value}` has a decimal comma; write a point and no thousands separator: {DecimalComma().Replace(value, "$1.$2").Replace(';', ',')}";
        if (value.Length == 0 && line.TrimEnd().EndsWith('='))
            return "has no value; write one after the `=`, or remove the line";
        if (BarePoint().IsMatch(value))
            return $"`{value}` needs a digit on each side of the point, as in 0.5 or 5.0";
        if (NumberWithUnit().Match(value) is { Success: true } unit)
            return $"`{value}` has a unit after the number; the key names the unit, so write {unit.Groups[1].Value}";
        if (BareWord().IsMatch(value))
            return $"`{value}` is not a value; write a number, true or false, or text in quotes: \"{value}\"";
        if (value.Contains('\\', StringComparison.Ordinal))
            return "has a backslash inside double quotes; write the text in single quotes, or use forward slashes";
        return $"is not TOML ({PlainText.Excerpt(parserMessage, 120).TrimEnd('.')}); write `key = value`, `[table]` or `# comment`, one to a line";
    }

    [GeneratedRegex(@"(\d),(\d)")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"(?<![\w""])\.\d|\d\.(?![\w""])")]
    private static partial Regex BarePoint();

    [GeneratedRegex(@"^([-+]?\d+(?:\.\d+)?)\s*[A-DF-Za-df-zµ°%/]")]
    private static partial Regex NumberWithUnit();

    [GeneratedRegex(@"^[A-Za-z/][\w/:.-]*$")]
    private static partial Regex BareWord();
}
