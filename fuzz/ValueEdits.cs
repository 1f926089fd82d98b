using System.Text;
using System.Text.RegularExpressions;

namespace Stressloop.Fuzz;

/// <summary>
/// Most changes to the bytes of TOML or JSON only break its syntax. So an input that begins with a zero is read as a list of edits to a sound
/// text: a byte that chooses the text, then four for each edit, which say where and what.
/// </summary>
internal static partial class ValueEdits
{
    private const int MostEdits = 8;

    private static readonly string[] Values =
    [
        "0", "-0.0", "1", "-1", "2", "0.5", "1e-6", "1e-300", "5e-324", "1e3", "1e6", "1e9", "-1e9", "1e300", "2147483647", "-2147483648", "65535",
        "9223372036854775807", "nan", "inf", "\"NaN\"", "\"Infinity\"", "true", "false", "null", "\"\"", "\"\\u0000\"", "\"1/0\"", "\"x\"",
        "[]", "[0]", "[0, 0]", "[1, 1]", "[[]]", "[null]", "[[0, 0], [0, 0]]", "{}", "[{}]", "2026-01-31", "08:00:00",
    ];

    /// <summary>The texts themselves, and for each a list of one edit.</summary>
    public static IEnumerable<byte[]> SeedsOf(IReadOnlyList<byte[]> texts) =>
        [.. texts, .. texts.Select((_, index) => new byte[] { 0, (byte)index, (byte)(7 * index), 0, 2, 0 })];

    /// <returns>The edited text, or the input itself if it is no list of edits.</returns>
    public static byte[] Expand(byte[] input, IReadOnlyList<byte[]> texts) => input is [0, var chosen, .. var edits]
        ? Apply(texts[chosen % texts.Count], edits, texts)
        : input;

    /// <param name="original">The text to edit.</param>
    /// <param name="edits">Four bytes each.</param>
    /// <param name="others">Texts to take lines and values from.</param>
    public static byte[] Apply(byte[] original, byte[] edits, IReadOnlyList<byte[]> others)
    {
        string text = Encoding.UTF8.GetString(original);
        foreach (byte[] edit in edits.Chunk(4).Where(edit => edit.Length == 4).Take(MostEdits))
        {
            var (place, kind, choice) = (BitConverter.ToUInt16(edit), edit[2], edit[3]);
            string other = Encoding.UTF8.GetString(others[(kind / 8) % others.Count]);
            text = (kind % 8) switch
            {
                0 => Replace(text, Line(), place, ""),
                1 => Replace(text, Line(), place, Pick(text, Line(), place) + Pick(other, Line(), choice)),
                2 => Replace(text, Value(), place, Pick(other, Value(), choice)),
                _ => Replace(text, Value(), place, Values[choice % Values.Length]),
            };
        }

        return Encoding.UTF8.GetBytes(text);
    }

    private static string Pick(string text, Regex part, int index) => part.Matches(text) is { Count: > 0 } found ? found[index % found.Count].Value : "";

    private static string Replace(string text, Regex part, int index, string by) =>
        part.Matches(text) is { Count: > 0 } found && found[index % found.Count] is var old ? text.Remove(old.Index, old.Length).Insert(old.Index, by) : text;

    [GeneratedRegex(@"[^\n]*\n")]
    private static partial Regex Line();

    // A list without a list in it, a string that is no key, a flag or a number.
    [GeneratedRegex("""(?<=[=:] ?)\[[^\[\]]*\](?=\n|,")|(?<=[=:\[,] ?)("[^"\n]*"(?!:)|true|false|null|-?[0-9][0-9.eE+-]*)""")]
    private static partial Regex Value();
}
