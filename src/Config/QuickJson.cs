using System.Buffers;
using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Stressloop.Config;

/// <summary>
/// Writes what <see cref="JsonSerializer"/> would, for a command that writes once. The serializer compiles code for every type and property
/// that it meets, which takes longer than a design does. This walks plain records and lists by reflection, and leaves all else to it.
/// </summary>
/// <param name="options">The serializer's. They must name enums by their policy for properties.</param>
/// <param name="writeNotFinite">Writes infinity and NaN as those options do.</param>
public sealed class QuickJson(JsonSerializerOptions options, Action<Utf8JsonWriter, double> writeNotFinite)
{
    private readonly ConcurrentDictionary<Type, Property[]?> plainProperties = new();

    /// <summary>For options that allow named literals.</summary>
    public QuickJson(JsonSerializerOptions options)
        : this(options, (writer, value) => writer.WriteStringValue(double.IsNaN(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity"))
    {
    }

    public string Write(object value)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = options.WriteIndented }))
            Write(writer, value, value.GetType());
        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    /// <summary>Null unless the type is one of this program's, has no base, and asks nothing special of the serializer.</summary>
    private Property[]? PlainPropertiesOf(Type type)
    {
        bool isOwn = type.Namespace?.StartsWith(nameof(Stressloop), StringComparison.Ordinal) ?? type.IsDefined(typeof(CompilerGeneratedAttribute));
        bool isPlain = isOwn && (type.BaseType == typeof(object) || type.BaseType == typeof(ValueType)) && !type.IsAssignableTo(typeof(IEnumerable));
        var members = type.GetMembers(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly);
        if (!isPlain || AsksForMore(type) || members.Any(member => member is PropertyInfo or FieldInfo && AsksForMore(member)))
            return null;
        List<Property> written = [];
        foreach (var property in type.GetProperties(BindingFlags.Instance | BindingFlags.Public))
        {
            var ignore = property.GetCustomAttribute<JsonIgnoreAttribute>();
            if (property.GetGetMethod()?.GetParameters().Length == 0 && ignore is not { Condition: JsonIgnoreCondition.Always })
                written.Add(new Property(NameOf(property.Name), property.PropertyType, ReaderOf(property), SkipsNull: ignore is not null));
        }

        return [.. written];
    }

    private static bool AsksForMore(MemberInfo member) => member.IsDefined(typeof(JsonAttribute)) && member.GetCustomAttributes<JsonAttribute>()
        .Any(attribute => attribute is not (
            JsonRequiredAttribute or JsonIgnoreAttribute { Condition: JsonIgnoreCondition.Always or JsonIgnoreCondition.WhenWritingNull }));

    /// <summary>An automatic property is read from its field, since its getter may have to be compiled first.</summary>
    private static Func<object, object?> ReaderOf(PropertyInfo property) =>
        property.GetMethod!.IsDefined(typeof(CompilerGeneratedAttribute))
        && property.DeclaringType!.GetField($"<{property.Name}>k__BackingField", BindingFlags.Instance | BindingFlags.NonPublic) is { } field
            ? field.GetValue
            : property.GetValue;

    /// <summary>The type of the items of an array or a read-only list; null for anything else.</summary>
    private static Type? ItemOf(Type type) =>
        type.IsSZArray && type != typeof(byte[]) ? type.GetElementType()
        : type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>) ? type.GenericTypeArguments[0]
        : null;

    private string NameOf(string name) => options.PropertyNamingPolicy?.ConvertName(name) ?? name;

    private void Write(Utf8JsonWriter writer, object? value, Type declared)
    {
        switch (value)
        {
            case null:
                writer.WriteNullValue();
                break;
            case double number when double.IsFinite(number):
                writer.WriteNumberValue(number);
                break;
            case double number:
                writeNotFinite(writer, number);
                break;
            case int number:
                writer.WriteNumberValue(number);
                break;
            case long number:
                writer.WriteNumberValue(number);
                break;
            case bool flag:
                writer.WriteBooleanValue(flag);
                break;
            case string text:
                writer.WriteStringValue(text);
                break;
            case JsonElement element:
                element.WriteTo(writer);
                break;
            case Enum when Enum.GetName(value.GetType(), value) is { } name && !AsksForMore(value.GetType().GetField(name)!):
                writer.WriteStringValue(NameOf(name));
                break;
            default:
                WriteComposite(writer, value, declared == typeof(object) || declared.IsValueType ? value.GetType() : declared);
                break;
        }
    }

    private void WriteComposite(Utf8JsonWriter writer, object value, Type type)
    {
        if (ItemOf(type) is { } itemType)
        {
            writer.WriteStartArray();
            foreach (object? item in (IEnumerable)value)
                Write(writer, item, itemType);
            writer.WriteEndArray();
        }
        else if (plainProperties.GetOrAdd(type, PlainPropertiesOf) is { } properties)
        {
            writer.WriteStartObject();
            foreach (var (name, declared, read, skipsNull) in properties)
            {
                object? member = read(value);
                if (member is null && skipsNull)
                    continue;
                writer.WritePropertyName(name);
                Write(writer, member, declared);
            }

            writer.WriteEndObject();
        }
        else
        {
            JsonSerializer.Serialize(writer, value, type, options);
        }
    }

    private sealed record Property(string Name, Type Declared, Func<object, object?> Read, bool SkipsNull);
}
