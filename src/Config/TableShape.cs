namespace Stressloop.Config;

/// <summary>What documentation needs to know of a table.</summary>
public interface ITableShape
{
    IReadOnlyList<Key> Keys { get; }
}

/// <summary>A table with a fixed set of keys. Any other key is an error that names a close one, or else all.</summary>
public sealed class TableShape<T> : Shape<T>, ITableShape
{
    private readonly Func<Table, T> build;
    private readonly Action<Table>[] rules;

    internal TableShape(IReadOnlyList<Key> keys, Func<Table, T> build, Action<Table>[] rules) => (Keys, this.build, this.rules) = (keys, build, rules);

    public IReadOnlyList<Key> Keys { get; }

    public override string Expects => $"a table with the keys {string.Join(", ", Keys.Select(key => key.Name))}";

    private protected override object? Convert(Node node, Site site)
    {
        if (node.Entries is not { } entries)
            return Refuse(node, site);
        int problemsBefore = site.Problems.Count;
        var misspelt = new HashSet<string>();
        foreach (var (name, entry) in entries.Where(entry => !Keys.Any(key => key.Name == entry.Key)))
        {
            var names = Keys.Select(key => key.Name);
            misspelt.UnionWith(Spelling.Nearest(name, names));
            site.Child(PlainText.Excerpt(name))
                .Report(entry.Line, Keys.Count == 0 ? "is not known; remove it" : $"is not known here; {Spelling.Hint(name, names, "keys")}");
        }

        var values = new Dictionary<string, object?>();
        foreach (var key in Keys)
        {
            if (entries.TryGetValue(key.Name, out var entry))
            {
                if (key.Shape.Read(entry, site.Child(key.Name)) is { } value)
                    values[key.Name] = value;
            }
            else if (misspelt.Contains(key.Name))
            {
                // Reported above. Its value stays unknown, so no rule complains that it is absent.
            }
            else if (key.IsRequired)
            {
                site.Child(key.Name).Report(node.Line, $"is missing; add {HowToAdd(key)}");
            }
            else
            {
                values[key.Name] = key.Default;
            }
        }

        var table = new Table(node, site, values);
        foreach (var rule in rules)
            table.Apply(rule);
        if (values.Count < Keys.Count || site.Problems.Count > problemsBefore)
            return null;
        object? built = null;
        table.Apply(t => built = build(t));
        return site.Problems.Count > problemsBefore ? null : built;
    }

    private static string HowToAdd(Key key) =>
        key.Shape is ITableShape or IVariantShape ? $"`{key.Name}`, {key.Shape.Expects}" : $"`{key.Name} = {key.Example ?? "…"}` with {key.Shape.Expects}";
}
