using System.Globalization;

namespace Stressloop.Bench;

internal static class Arguments
{
    /// <summary>The whole number at this place of a benchmark's command line, or the usual one if that is shorter.</summary>
    public static int Number(this string[] arguments, int place, int usual) =>
        place < arguments.Length ? int.Parse(arguments[place], CultureInfo.InvariantCulture) : usual;
}
