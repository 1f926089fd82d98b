using System.Text.RegularExpressions;
using Stressloop.Config;

namespace Stressloop.Hil.Scenarios;

/// <summary>
/// One key of a config set or removed, as a person would with an editor. The value is text and is not checked here, so a scenario can save
/// a slip.
/// </summary>
internal sealed partial record ConfigChange(string Table, string Key, string? Value)
{
    public static Shape<ConfigChange> Assignment { get; } = Shape.Text.Select(text =>
        Written().Match(text) is { Success: true } match && match.Groups["value"].Success
            ? new ConfigChange(match.Groups["table"].Value, match.Groups["key"].Value, match.Groups["value"].Value)
            : throw new FormatException(
                $"is \"{PlainText.Excerpt(text)}\"; write table.key = value, such as \"control.kappa = [0.8, 0.8]\""));

    public static Shape<ConfigChange> Removal { get; } = Shape.Text.Select(text =>
        Written().Match(text) is { Success: true } match && !match.Groups["value"].Success
            ? new ConfigChange(match.Groups["table"].Value, match.Groups["key"].Value, null)
            : throw new FormatException($"is \"{PlainText.Excerpt(text)}\"; write table.key, such as \"control.kappa\""));

    public static string Apply(string config, IEnumerable<ConfigChange> changes) =>
        changes.Aggregate(config, (text, change) => change.ApplyTo(text));

    private string ApplyTo(string config)
    {
        var lines = WithoutOwnTables(config.TrimEnd('\n').Split('\n'));
        int header = lines.FindIndex(line => Header().Match(line).Groups["name"].Value == Table);
        if (header < 0)
        {
            lines.AddRange(["", $"[{Table}]"]);
            header = lines.Count - 1;
        }

        int at = Remove(lines, header) ?? header + 1;
        if (Value is not null)
            lines.Insert(at, $"{Key} = {Value}");
        return string.Join('\n', lines) + "\n";
    }

    /// <summary>The key may be written as tables of its own, as <c>[[recipe.steps]]</c> is.</summary>
    private List<string> WithoutOwnTables(string[] lines)
    {
        var kept = new List<string>();
        bool inside = false;
        foreach (string line in lines)
        {
            if (Header().Match(line) is { Success: true } header)
                inside = header.Groups["name"].Value == $"{Table}.{Key}";
            if (!inside)
                kept.Add(line);
        }

        return kept;
    }

    /// <summary>Takes the key out of the table that starts at <paramref name="header"/>, and returns where it stood.</summary>
    private int? Remove(List<string> lines, int header)
    {
        for (int at = header + 1; at < lines.Count && !Header().IsMatch(lines[at]); at += LengthOfEntry(lines, at))
        {
            if (lines[at].Split('=')[0].Trim() == Key)
            {
                lines.RemoveRange(at, LengthOfEntry(lines, at));
                return at;
            }
        }

        return null;
    }

    /// <summary>A list may run over several lines. One that is never closed, as in a half-written file, counts as its first line.</summary>
    private static int LengthOfEntry(List<string> lines, int start)
    {
        int depth = 0;
        for (int at = start; at < lines.Count; at++)
        {
            string code = StringsAndComments().Replace(lines[at], "");
            depth += code.Count(c => c is '[' or '{') - code.Count(c => c is ']' or '}');
            if (depth <= 0)
                return at - start + 1;
        }

        return 1;
    }

    [GeneratedRegex(@"^\s*(?<table>[a-z0-9_.]+)\.(?<key>[a-z0-9_]+)\s*(=\s*(?<value>.*))?$", RegexOptions.Singleline)]
    private static partial Regex Written();

    [GeneratedRegex(@"^\s*\[+\s*(?<name>[A-Za-z][A-Za-z0-9_.-]*)\s*\]")]
    private static partial Regex Header();

    [GeneratedRegex("""
        "(\\.|[^"\\])*"|'[^']*'|#.*
        """)]
    private static partial Regex StringsAndComments();
}
