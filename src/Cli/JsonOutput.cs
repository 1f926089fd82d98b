using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Stressloop.Cli;

/// <summary>Prints a command's answer: names in snake case, and null for a number that is not finite.</summary>
internal static class JsonOutput
{
    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower), new FiniteOrNull() },
    };

    /// <param name="answer">What to print.</param>
    /// <param name="generated">Its generated writer, for a command that is too short to find the properties by reflection.</param>
    public static void Print(object answer, IJsonTypeInfoResolver? generated = null) =>
        Console.Out.WriteLine(JsonSerializer.Serialize(answer, answer.GetType(), FormatWith(generated)));

    private static JsonSerializerOptions FormatWith(IJsonTypeInfoResolver? resolver) => new(Format) { TypeInfoResolver = resolver };

    private sealed class FiniteOrNull : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
                writer.WriteNumberValue(value);
            else
                writer.WriteNullValue();
        }
    }
}
