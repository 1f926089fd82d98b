using System.Text.Json.Nodes;
using Stressloop.Config;

namespace Stressloop.Reports.Documentation;

/// <summary>A kind of TOML file that the product reads. <c>Name</c> is one lower-case word.</summary>
public sealed record FileKind(string Name, string Title, Shape Shape);

/// <summary>What the schema and the reference page both need to know of a declaration.</summary>
internal static class Declarations
{
    /// <summary>The shape as it is written in a file.</summary>
    public static Shape Written(this Shape shape) => shape is IConvertedShape converted ? converted.Inner.Written() : shape;

    /// <summary>The default as it would be written, or null if there is none that can be.</summary>
    public static JsonNode? WrittenDefault(this Key key) => ValueOf(key.Shape, key.Default);

    // A converted value no longer says how it was written, so only its description can give such a default. Conversions that merely
    // check a value keep its type, and a default must then lie within the bounds that are written.
    private static JsonNode? ValueOf(Shape shape, object? value) => (shape.Written(), value) switch
    {
        (_, null) => null,
        (IChoiceShape choice, _) when shape is not IConvertedShape => choice.NameOf(value),
        (NumberShape bounds, double number) when number >= bounds.Min && number <= bounds.Max => number,
        (WholeShape bounds, int whole) when whole >= bounds.Min && whole <= bounds.Max => whole,
        (FlagShape, bool flag) => flag,
        (TextShape, string { Length: > 0 } text) => text,
        (IListShape list, System.Collections.IEnumerable items) => ListOf(list, items),
        _ => null,
    };

    private static JsonArray? ListOf(IListShape list, System.Collections.IEnumerable items)
    {
        JsonNode?[] written = [.. items.Cast<object>().Select(item => ValueOf(list.Item, item))];
        return written.Length < list.MinCount || written.Contains(null) ? null : new JsonArray(written);
    }
}
