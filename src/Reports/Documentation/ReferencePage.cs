using System.Text;
using Stressloop.Config;

namespace Stressloop.Reports.Documentation;

/// <summary>The declarations as a page of Markdown: a section for each table. A key that several tables share is explained once.</summary>
public sealed class ReferencePage
{
    private const string Introduction = """
        # Configuration

        <!-- Generated from the declarations by `stressloop schema --into docs`. Edit those, not this page. -->

        Files are TOML. A key ends in its unit, and an unknown key is an error that names a close one, or all. Paths count from the
        folder of the file that names them. `stressloop init` writes a first config, and `stressloop check` lists all that is wrong with one.

        For completion and checks in an editor with TOML support, save a schema (`stressloop schema --out rig.schema.json`, or take it from
        [schema/](schema)) and name it on the file's first line: `#:schema ./rig.schema.json`. The schema knows keys, types and bounds;
        only `check` knows the rules between keys.

        """;

    private readonly StringBuilder page = new(Introduction.ReplaceLineEndings("\n"));
    private readonly Dictionary<Key, string> explainedUnder = [];

    public static string Of(IEnumerable<FileKind> files)
    {
        var reference = new ReferencePage();
        foreach (var file in files)
        {
            reference.Paragraph($"## {file.Title}");
            reference.Keys("", $"“{file.Title}”", ((ITableShape)file.Shape.Written()).Keys);
        }

        return reference.page.ToString();
    }

    /// <summary>The path of the table or tables that a key holds, as its TOML header; null for a plain value.</summary>
    private static (string Path, string Header, Shape Table)? TableIn(Shape shape, string path) => shape.Written() switch
    {
        ITableShape or IVariantShape => (path, $"`[{path}]`", shape.Written()),
        IListShape list when TableIn(list.Item, path) is { } item => item with { Header = $"`[[{path}]]`" },
        IMapShape map => TableIn(map.Value, $"{path}.NAME"),
        _ => null,
    };

    private static string Cell(string text) =>
        text.Replace("|", "\\|", StringComparison.Ordinal).Replace("<", "\\<", StringComparison.Ordinal);

    private static string WhenAbsent(Key key) =>
        key.IsRequired ? "required" : key.WrittenDefault() is { } value ? $"`{value.ToJsonString()}`" : "optional";

    private static string Values(Shape shape) => shape.Written() switch
    {
        IMapShape map => $"a table of your own names, each {Values(map.Value)}",
        NumberShape number => number.Expects.Replace("a number ", "", StringComparison.Ordinal).Replace("from ", "", StringComparison.Ordinal),
        WholeShape whole => whole.Expects.Replace("a whole number from", "whole,", StringComparison.Ordinal),
        var plain => plain.Expects,
    };

    private void Paragraph(string text) => page.Append('\n').Append(text).Append('\n');

    private static string Quoted(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"`\"{name}\"`"));

    /// <summary>Says where those of the keys stand that have been explained before. Empty if none has.</summary>
    private string Borrowed(IEnumerable<Key> keys) => string.Join("; ", keys.Where(explainedUnder.ContainsKey).GroupBy(key => explainedUnder[key])
        .Select(shared => $"{string.Join(", ", shared.Select(key => $"`{key.Name}`"))} as under {shared.Key}"));

    private void Keys(string path, string header, IReadOnlyList<Key> keys)
    {
        if (Borrowed(keys) is { Length: > 0 } borrowed)
            Paragraph($"Takes {borrowed}.");
        var fresh = keys.Where(key => explainedUnder.TryAdd(key, header)).ToList();
        if (fresh.Count == 0)
            return;

        Paragraph("| Key | Value | Default | Meaning |\n|---|---|---|---|");
        var sections = new List<(string Path, string Header, Shape Table)>();
        foreach (var key in fresh)
        {
            var table = TableIn(key.Shape, path.Length == 0 ? key.Name : $"{path}.{key.Name}");
            string? twin = sections.Find(section => HaveTheSameKeys(section.Table, table?.Table)).Header;
            if (table is not null && twin is null)
                sections.Add(table.Value);
            string example = table is null && key.Example is not null ? $" Example: `{key.Example}`." : "";
            string values = table is null ? Values(key.Shape) : twin is null ? $"see {table.Value.Header}" : $"as {twin}";
            page.Append("| ").AppendJoin(" | ", $"`{key.Name}`", Cell(values), WhenAbsent(key), Cell(key.Description + example))
                .Append(" |\n");
        }

        foreach (var section in sections)
            Section(section.Path, section.Header, section.Table);
    }

    private static bool HaveTheSameKeys(Shape one, Shape? other) => one is ITableShape a && other is ITableShape b && a.Keys.SequenceEqual(b.Keys);

    private void Section(string path, string header, Shape table)
    {
        Paragraph($"### {header}");
        if (table is IVariantShape variants)
            Kinds(path, header, variants);
        else
            Keys(path, header, ((ITableShape)table).Keys);
    }

    /// <summary>What all kinds share comes first. A kind with keys of its own gets a section, and the others a line each at the end.</summary>
    private void Kinds(string path, string header, IVariantShape variants)
    {
        var kinds = variants.Kinds.ToList();
        var common = kinds[0].Table.Keys.Where(key => kinds.TrueForAll(kind => kind.Table.Keys.Contains(key))).ToList();
        Paragraph($"`{variants.Selector}` is required and decides the other keys: {Quoted(kinds.Select(kind => kind.Name))}."
            + (common.Count > 0 ? " All of them take these:" : ""));
        Keys(path, header, common);

        var plain = new List<(string Name, string Keys)>();
        foreach (var (name, kind) in kinds)
        {
            var own = kind.Keys.Except(common).ToList();
            if (own.TrueForAll(explainedUnder.ContainsKey))
            {
                plain.Add((name, own.Count == 0 ? "no other keys" : Borrowed(own)));
                continue;
            }

            string choice = $"`{variants.Selector} = \"{name}\"`";
            Paragraph($"#### {header} with {choice}");
            Keys(path, choice, own);
        }

        if (plain.Count == 0)
            return;
        Paragraph($"#### {header} with another `{variants.Selector}`");
        Paragraph(string.Join('\n', plain.GroupBy(kind => kind.Keys, kind => kind.Name).Select(alike => $"- {Quoted(alike)}: {alike.Key}.")));
    }
}
