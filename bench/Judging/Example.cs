using System.Globalization;
using System.Text.RegularExpressions;

namespace Stressloop.Bench.Judging;

/// <summary>Edits of an example config's text.</summary>
internal static partial class Example
{
    /// <summary>The first number under the first key of this name, or of these alternatives; null if there is none.</summary>
    public static double? Number(string text, string key) =>
        NumberOf(key).Match(text) is { Success: true } match ? double.Parse(match.Value, CultureInfo.InvariantCulture) : null;

    /// <summary>The text with that number multiplied.</summary>
    public static string Scaled(string text, string key, double factor) =>
        NumberOf(key).Replace(text, (factor * Number(text, key)!.Value).ToString("0.#########", CultureInfo.InvariantCulture), 1);

    /// <summary>The text without its devices, so that it runs on the simulated press.</summary>
    public static string Simulated(string text) => DeviceTables().Replace(text, "");

    private static Regex NumberOf(string key) => new($@"(?<=^({key}) = \[?)[0-9.]+", RegexOptions.Multiline);

    [GeneratedRegex(@"^\[+hal\b.*\n(?:(?!\[).*\n)*", RegexOptions.Multiline)]
    private static partial Regex DeviceTables();
}
