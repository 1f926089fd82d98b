using System.Text.Json;

namespace Stressloop.Controller;

/// <summary>States and faults as users meet them in JSON, logs and CSV: <c>emergency_stop</c>. Looking one up allocates nothing.</summary>
public static class SnakeCase
{
    private static readonly string[] States = NamesOf<ControlState>();
    private static readonly string[] Faults = NamesOf<Fault>();

    public static string Name(this ControlState state) => (int)state < States.Length ? States[(int)state] : "unknown";

    public static string Name(this Fault fault) => (int)fault < Faults.Length ? Faults[(int)fault] : "unknown";

    private static string[] NamesOf<T>()
        where T : struct, Enum => Array.ConvertAll(Enum.GetNames<T>(), JsonNamingPolicy.SnakeCaseLower.ConvertName);
}
