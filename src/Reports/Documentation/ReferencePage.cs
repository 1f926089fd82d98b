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
        var plain => plain.Expects,
    };

    private void Paragraph(string text) => page.Append('\n').Append(text).Append('\n');

    private void Keys(string path, string header, IReadOnlyList<Key> keys)
    {
        string PathOf(Key key) => path.Length == 0 ? key.Name : $"{path}.{key.Name}";
        foreach (var shared in keys.Where(explainedUnder.ContainsKey).GroupBy(key => explainedUnder[key]))
            Paragraph($"Takes {string.Join(", ", shared.Select(key => $"`{key.Name}`"))} as under {shared.Key}.");
        var fresh = keys.Where(key => explainedUnder.TryAdd(key, header)).ToList();
        if (fresh.Count == 0)
            return;

        Paragraph("| Key | Value | Default | Meaning |\n|---|---|---|---|");
        foreach (var key in fresh)
        {
            var table = TableIn(key.Shape, PathOf(key));
            string example = table is null && key.Example is not null ? $" Example: `{key.Example}`." : "";
            string values = table is null ? Values(key.Shape) : $"see {table.Value.Header}";
            page.Append("| ").AppendJoin(" | ", $"`{key.Name}`", Cell(values), WhenAbsent(key), Cell(key.Description + example))
                .Append(" |\n");
        }

        foreach (var key in fresh)
        {
            if (TableIn(key.Shape, PathOf(key)) is { } table)
                Section(table.Path, table.Header, table.Table);
        }
    }

    private void Section(string path, string header, Shape table)
    {
        Paragraph($"### {header}");
        if (table is not IVariantShape variants)
        {
            Keys(path, header, ((ITableShape)table).Keys);
            return;
        }

        string names = string.Join(", ", variants.Kinds.Select(kind => $"`\"{kind.Name}\"`"));
        Paragraph($"`{variants.Selector}` is required and decides the other keys: {names}.");
        foreach (var (name, kind) in variants.Kinds)
        {
            string choice = $"`{variants.Selector} = \"{name}\"`";
            Paragraph($"#### {header} with {choice}");
            if (kind.Keys.Count == 0)
                Paragraph("No other keys.");
            Keys(path, choice, kind.Keys);
        }
    }
}
