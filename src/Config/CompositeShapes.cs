namespace Stressloop.Config;

/// <summary>What documentation needs to know of a list.</summary>
public interface IListShape
{
    Shape Item { get; }

    int MinCount { get; }

    int MaxCount { get; }
}

/// <summary>What documentation needs to know of a table with the user's own names as keys.</summary>
public interface IMapShape
{
    Shape Value { get; }
}

/// <summary>What documentation needs to know of a table that comes in kinds.</summary>
public interface IVariantShape
{
    string Selector { get; }

    IEnumerable<(string Name, ITableShape Table)> Kinds { get; }
}

/// <summary>A shape that is written exactly like another.</summary>
public interface IConvertedShape
{
    Shape Inner { get; }
}

internal sealed class ListShape<T>(Shape<T> item, int minCount, int maxCount) : Shape<IReadOnlyList<T>>, IListShape
{
    public Shape Item => item;

    public int MinCount => minCount;

    public int MaxCount => maxCount;

    public override string Expects => $"a list in [ ] of {(minCount == maxCount ? minCount : $"{minCount} to {maxCount}")} values, each {item.Expects}";

    private protected override object? Convert(Node node, Site site)
    {
        if (node.Items is not { } items)
            return Refuse(node, site);
        if (items.Count > maxCount)
        {
            bool maybeCommas = items.Count <= 2 * maxCount && items.Exists(each => each.Value is long);
            site.Report(node.Line, $"has {items.Count} values, and the limit is {maxCount}; "
                + (maybeCommas ? "shorten it, or if a decimal comma splits a number in two, write a point" : "shorten it"));
            return null;
        }

        if (items.Count < minCount)
            return Refuse(node, site);
        var values = items.Select((each, index) => item.Read(each, site.Item(index))).ToList();
        return values.Contains(null) ? null : values.Cast<T>().ToArray();
    }
}

internal sealed class MapShape<T>(Shape<T> value) : Shape<IReadOnlyDictionary<string, T>>, IMapShape
{
    public Shape Value => value;

    public override string Expects => "a table of named entries";

    private protected override object? Convert(Node node, Site site)
    {
        if (node.Entries is not { } entries)
            return Refuse(node, site);
        var values = entries.Select(entry => (entry.Key, Value: value.Read(entry.Value, site.Child(entry.Key)))).ToList();
        return values.Exists(v => v.Value is null) ? null : new OrderedDictionary<string, T>(values.Select(v => KeyValuePair.Create(v.Key, (T)v.Value!)));
    }
}

internal sealed class VariantShape<T>(string selector, (string Name, TableShape<T> Table)[] variants) : Shape<T>, IVariantShape
{
    private readonly ChoiceShape<TableShape<T>> choice = new(variants);

    public string Selector => selector;

    public IEnumerable<(string Name, ITableShape Table)> Kinds => variants.Select(variant => (variant.Name, (ITableShape)variant.Table));

    public override string Expects => $"a table with `{selector}` = {choice.Expects}";

    private protected override object? Convert(Node node, Site site)
    {
        if (node.Entries is not { } entries)
            return Refuse(node, site);
        if (!entries.TryGetValue(selector, out var kind))
        {
            site.Child(selector).Report(node.Line, $"is missing; add `{selector} = …` with {choice.Expects}");
            return null;
        }

        var rest = new OrderedDictionary<string, Node>(entries.Where(entry => entry.Key != selector));
        return (choice.Read(kind, site.Child(selector)) as Shape)?.Read(node with { Value = rest }, site);
    }
}

internal sealed class ConvertedShape<TIn, TOut>(Shape<TIn> inner, Func<TIn, TOut> convert) : Shape<TOut>, IConvertedShape
{
    public Shape Inner => inner;

    public override string Expects => inner.Expects;

    private protected override object? Convert(Node node, Site site)
    {
        try
        {
            return inner.Read(node, site) is TIn value ? convert(value) : null;
        }
        catch (Exception e) when (e is FormatException or InputException)
        {
            site.Report(node.Line, e.Message);
            return null;
        }
    }
}
