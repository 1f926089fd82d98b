using System.Globalization;
using Stressloop.Config;
using Stressloop.Hil.Scenarios;

namespace Stressloop.Hil.Rehearsing;

/// <summary>A scenario's event as a person types it: <c>offset stress_mpa=5 end=left</c>.</summary>
public static class FaultWords
{
    private static readonly Shape<TimedEvent> Entry = Shape.Variants("do", EventTable.Faults());

    public static IReadOnlyList<string> Names { get; } = [.. EventTable.Faults().Select(kind => kind.Name)];

    /// <exception cref="InputException">It is no fault, or its keys are wrong.</exception>
    public static TimedEvent Parse(IReadOnlyList<string> words)
    {
        string name = Known(words.Count > 0 ? words[0] : "");
        string toml = string.Join('\n', [$"do = {TomlText.Quote(name)}", "at_s = 0", .. words.Skip(1).Select(Assignment)]);
        try
        {
            return ConfigFile.Parse(toml, name, Entry);
        }
        catch (InputException e)
        {
            // The lines are those of a text that nobody has seen.
            var problems = e.Problems.Select(problem => $"{name}: {(problem.Key.Length > 0 ? $"{problem.Key}:" : "a key")} {problem.Message}");
            throw new InputException(string.Join('\n', problems.Select(PlainText.OneLine)), e);
        }
    }

    /// <exception cref="InputException">No fault has this name.</exception>
    internal static string Known(string name) => Names.Contains(name)
        ? name
        : throw new InputException(PlainText.OneLine($"`{PlainText.Excerpt(name)}` is not a fault. The faults are {string.Join(", ", Names)}."));

    private static string Assignment(string word)
    {
        if (word.Split('=', 2) is not [var key, var value])
            throw new InputException(PlainText.OneLine($"`{PlainText.Excerpt(word)}` is not a key with its value; write it as in stress_mpa=5"));
        if (key == "at_s")
            throw new InputException("at_s: is for a scenario. Here a fault begins at once, so leave it out");
        bool isNumber = double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number);
        return $"{TomlText.Quote(key)} = {(isNumber ? TomlText.Number(number) : TomlText.Quote(value))}";
    }
}
