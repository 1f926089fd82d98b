using System.Globalization;
using Stressloop.Runtime.Edits;
using Stressloop.Setup;
using Tomlyn;
using Tomlyn.Model;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Stressloop.Launch.Verdicts;

/// <summary>A valid config as a flat list of keys and values, without its comments and layout.</summary>
public static class ConfigKeys
{
    /// <summary>In the order of the file, with keys such as <c>recipe.steps[2].until</c>. A list of plain values is one value.</summary>
    public static OrderedDictionary<string, string> Of(RigConfig config) =>
        new(Leaves("", TomlSerializer.Deserialize<TomlTable>(config.Text)).Select(leaf => KeyValuePair.Create(leaf.Key, Show(leaf.Value))));

    public static IReadOnlyList<KeyChange> Changes(RigConfig before, RigConfig after)
    {
        var (old, edited) = (Of(before), Of(after));
        var all = old.Keys.Union(edited.Keys).Select(key => new KeyChange(key, old.GetValueOrDefault(key), edited.GetValueOrDefault(key)));
        return [.. all.Where(change => change.Old != change.New)];
    }

    /// <summary>
    /// The files that the config names. Any text that names a file counts, so that a key added later cannot be forgotten here.
    /// </summary>
    public static IEnumerable<string> NamedFiles(RigConfig config)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(config.Path))!;
        return TextsIn(SyntaxParser.Parse(config.Text, config.Path, validate: true))
            .Select(name => Path.Combine(folder, name))
            .Where(IsOrdinaryFile);
    }

    /// <summary>
    /// Whether this is a file with something in it. Devices and pipes have no length, and reading one takes what it holds.
    /// </summary>
    public static bool IsOrdinaryFile(string path) =>
        File.Exists(path)
        && (File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true) ?? new FileInfo(path))
            is FileInfo { Exists: true, Length: > 0 };

    // From the syntax tree, whose parser is compiled already: this is on the path of every restart.
    private static IEnumerable<string> TextsIn(SyntaxNode? node) =>
        node is StringValueSyntax { Value: { } text }
            ? [text]
            : Enumerable.Range(0, node?.ChildrenCount ?? 0).SelectMany(child => TextsIn(node!.GetChild(child)));

    private static IEnumerable<(string Key, object? Value)> Leaves(string key, object? value) => value switch
    {
        TomlTable { Count: > 0 } table =>
            table.SelectMany(entry => Leaves(key.Length == 0 ? Name(entry.Key) : $"{key}.{Name(entry.Key)}", entry.Value)),
        TomlTableArray tables => tables.SelectMany((table, index) => Leaves($"{key}[{index + 1}]", table)),
        TomlArray list when list.Any(item => item is TomlTable) => list.SelectMany((item, index) => Leaves($"{key}[{index + 1}]", item)),
        _ => [(key, value)],
    };

    private static string Name(string key) => key.Contains('.', StringComparison.Ordinal) ? $"\"{key}\"" : key;

    private static string Show(object? value) => value switch
    {
        TomlArray list => $"[{string.Join(", ", list.Select(Show))}]",
        TomlTable => "{}",
        string text => $"\"{text}\"",
        bool flag => flag ? "true" : "false",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
