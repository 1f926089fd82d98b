using System.Text.Json;

namespace Stressloop.Hil.Expectations;

/// <summary>States, causes and verdicts as files and reports spell them.</summary>
public static class Names
{
    public static string Of(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());
}
