using System.Text;
using Stressloop.Config;

namespace Stressloop.Reports.Documentation;

/// <summary>The declarations as a page of Markdown: a section for each table. A key that several tables share is explained once.</summary>
public sealed class ReferencePage
{
    private const string Introduction = """
        # Configuration

        <!-- Generated from the declarations by `stressloop schema --into docs`. Edit those, not this page. -->

        Files are TOML. A key ends in its unit, and may be left out unless it is marked as required. Paths count from the folder of the
        file that names them, and several values go in `[ ]`. `stressloop init` writes a first config, and `stressloop check` lists all that is wrong with one.

        For completion in an editor, save a [schema](schema) (`stressloop schema --out rig.schema.json`) and name it on the file's first
        line: `#:schema ./rig.schema.json`. Only `check` knows the rules between keys.

        """;

    private const int TableLevel = 3;

    // Kinds with fewer keys of their own than this, on average, share one list.
    private const int KeysForASection = 2;

    private readonly StringBuilder page = new(Introduction.ReplaceLineEndings("\n"));
    private readonly Dictionary<Key, string> explainedUnder = [];
    private readonly List<Section> sections = [];

    private sealed record Section(string Path, string Header, Shape Table);

    public static string Of(IEnumerable<FileKind> files)
    {
        var reference = new ReferencePage();
        foreach (var file in files)
        {
            reference.Paragraph($"## {file.Title}");
            reference.Keys("", $"“{file.Title}”", ((ITableShape)file.Shape.Written()).Keys, TableLevel);
        }

        return reference.page.ToString();
    }

    /// <summary>The table or tables that a key holds; null for a plain value.</summary>
    private static Section? TableIn(Shape shape, string path) => shape.Written() switch
    {
        ITableShape or IVariantShape => new(path, $"`[{path}]`", shape.Written()),
        IListShape list when TableIn(list.Item, path) is { } item => item with { Header = $"`[[{path}]]`" },
        IMapShape map => TableIn(map.Value, $"{path}.NAME"),
        _ => null,
    };

    private static IEnumerable<Key> KeysOf(Shape table) =>
        table is IVariantShape variants ? variants.Kinds.SelectMany(kind => kind.Table.Keys) : ((ITableShape)table).Keys;

    private static string Code(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"`{name}`"));

    private static string Values(Shape shape) => shape.Written() switch
    {
        IMapShape map => $"your own names, each {Values(map.Value)}",
        IListShape list when list.Item.Written() is TextShape => $"{Count(list)} texts",
        IListShape list => $"{Count(list)} {(list.Item.Written() is IListShape ? "lists of" : "values,")} {Values(list.Item)}",
        IChoiceShape choice => Code(choice.Names.Select(name => $"\"{name}\"")),
        NumberShape number => number.Expects.Replace("a number ", "", StringComparison.Ordinal).Replace("from ", "", StringComparison.Ordinal),
        WholeShape whole => whole.Expects.Replace("a whole number from", "whole,", StringComparison.Ordinal),
        FlagShape => "true or false",
        var plain => plain.Expects.Replace(" in quotes", "", StringComparison.Ordinal).Replace("a path", "path", StringComparison.Ordinal),
    };

    private static string Count(IListShape list) => list.MinCount == list.MaxCount
        ? FormattableString.Invariant($"{list.MinCount}")
        : FormattableString.Invariant($"{list.MinCount} to {list.MaxCount}");

    private static string WhenAbsent(Key key) =>
        key.IsRequired ? "required" : key.WrittenDefault()?.ToJsonString() is { } value and not "[]" ? $"default `{value}`" : "";

    private static string PathOf(Key key, string path) => path.Length == 0 ? key.Name : $"{path}.{key.Name}";

    private static string Parts(params string[] parts) => string.Join("; ", parts.Where(part => part.Length > 0));

    /// <summary>A flag's default shows what it takes, and a table has its section.</summary>
    private static string Takes(Key key) => Parts(key.Default is bool || TableIn(key.Shape, "") is not null ? "" : Values(key.Shape), WhenAbsent(key));

    /// <summary>One entry of a list of keys: their names, what they take in brackets, and what they mean.</summary>
    private static string Entry(string names, string takes, string meaning) =>
        $"- {names}{(takes.Length == 0 ? "" : $" ({takes})")}: {meaning.Replace("<", "\\<", StringComparison.Ordinal)}";

    /// <summary>A range says how to write a number, so only what has a form of its own gets its example.</summary>
    private static string Meaning(Key key) => key.Example is null || !HasAForm(key.Shape) ? key.Description : $"{key.Description} Example: `{key.Example}`.";

    private static bool HasAForm(Shape shape) => shape.Written() switch
    {
        IListShape list => list.Item.Written() is IListShape,
        IMapShape map => TableIn(map.Value, "") is null,
        var plain => plain == Shape.Text,
    };

    private void Paragraph(string text) => page.Append('\n').Append(text).Append('\n');

    private void Heading(int level, string text) => Paragraph($"{new string('#', level)} {text}");

    /// <summary>Says where those of the keys stand that have been explained before. Empty if none has.</summary>
    private string Borrowed(IEnumerable<Key> keys) => string.Join("; ", keys.Where(explainedUnder.ContainsKey).GroupBy(key => explainedUnder[key])
        .Select(shared => shared.Count() > 2 && shared.Count() == explainedUnder.Values.Count(header => header == shared.Key)
            ? $"the keys listed under {shared.Key}"
            : $"{Code(shared.Select(key => key.Name))} as under {shared.Key}"));

    /// <summary>The section of the table that a key holds, which is added if none before is like it; null for a plain value.</summary>
    private Section? SectionOf(Key key, string path)
    {
        if (TableIn(key.Shape, PathOf(key, path)) is not { } table)
            return null;
        if (sections.Find(section => KeysOf(section.Table).SequenceEqual(KeysOf(table.Table))) is { } twin)
            return twin;
        sections.Add(table);
        return table;
    }

    /// <summary>Keys that take and mean the same share an entry. The tables that they hold follow, under headings of this level.</summary>
    private void Keys(string path, string header, IReadOnlyList<Key> keys, int level)
    {
        if (Borrowed(keys) is { Length: > 0 } borrowed)
            Paragraph($"Takes {borrowed}.");
        var fresh = keys.Where(key => explainedUnder.TryAdd(key, header)).ToList();
        if (fresh.Count == 0)
            return;

        int before = sections.Count;
        var alike = fresh.GroupBy(key => (Table: SectionOf(key, path), Takes: Takes(key), Meaning: Meaning(key)));
        Paragraph(string.Join('\n', alike.Select(shared => shared.Key switch
        {
            (null, var takes, var meaning) => Entry(Code(shared.Select(key => key.Name)), takes, meaning),
            ({ } own, var takes, var meaning) when shared.All(key => PathOf(key, path) == own.Path) => Entry(own.Header, takes, meaning),
            ({ } other, var takes, var meaning) => Entry(Code(shared.Select(key => key.Name)), Parts($"as {other.Header}", takes), meaning),
        })));
        foreach (var section in sections[before..])
        {
            Heading(level, section.Header);
            if (section.Table is IVariantShape variants)
                Kinds(section.Path, variants, level + 1);
            else
                Keys(section.Path, section.Header, ((ITableShape)section.Table).Keys, level);
        }
    }

    private void Kinds(string path, IVariantShape variants, int level)
    {
        var kinds = variants.Kinds.ToList();
        var keys = kinds.SelectMany(kind => kind.Table.Keys).Distinct().ToList();
        if (keys.Count >= KeysForASection * kinds.Count)
        {
            Paragraph($"`{variants.Selector}` is required, and decides the other keys.");
            foreach (var (name, kind) in kinds)
            {
                Heading(level, $"`{variants.Selector} = \"{name}\"`");
                Keys(path, $"`{name}`", kind.Keys, level + 1);
            }

            return;
        }

        var names = kinds.ConvertAll(kind => kind.Name);
        string Takers(Key key) => kinds.Where(kind => kind.Table.Keys.Contains(key)).Select(kind => kind.Name).ToList() switch
        {
            var all when all.Count == names.Count => "all",
            var most when 2 * most.Count > names.Count => $"all but {Code(names.Except(most))}",
            var some => Code(some),
        };

        Paragraph($"`{variants.Selector}` is required: {Code(names)}.");
        Paragraph(string.Join('\n', keys.Select(key => Entry($"`{key.Name}`, for {Takers(key)}", Takes(key), Meaning(key)))));
    }
}
