using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Stressloop.Cli;

/// <summary>Arguments and options that mean the same in every command.</summary>
internal static class Options
{
    public static Argument<string> Config() => new("CONFIG") { Description = "The rig's TOML file." };

    public static Option<bool> Json() => new("--json") { Description = "Print one JSON object on standard output." };

    public static Option<bool> Details() => new("--details") { Description = "Also print the method and all its figures." };

    /// <summary>A finite number from <paramref name="min"/> to <paramref name="max"/>; null when the option is absent.</summary>
    public static Option<double?> Number(string name, string description, double min, double max) =>
        new(name) { Description = description, CustomParser = result => ParseNumber(result, result.Tokens[0].Value, name, min, max) };

    /// <summary>The same for an option that may be given several times.</summary>
    public static Option<double[]> Numbers(string name, string description, double min, double max) => new(name)
    {
        Description = description,
        CustomParser = result => [.. result.Tokens.Select(token => ParseNumber(result, token.Value, name, min, max) ?? double.NaN)],
    };

    private static double? ParseNumber(ArgumentResult result, string text, string name, double min, double max)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= min && value <= max)
            return value;
        result.AddError(text.Contains(',', StringComparison.Ordinal)
            ? $"{name}: `{text}` has a decimal comma; write {text.Replace(',', '.')}"
            : $"{name}: is `{text}`; write a number from {min} to {max}");
        return null;
    }
}
