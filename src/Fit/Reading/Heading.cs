using System.Text.RegularExpressions;
using Stressloop.Config;

namespace Stressloop.Fit.Reading;

/// <summary>What stands above a column.</summary>
/// <param name="Index">From 0.</param>
/// <param name="Text">As the file has it.</param>
/// <param name="Words">The name alone, folded by <see cref="Vocabulary.Fold"/>.</param>
/// <param name="UnitText">Empty when the file gives no unit.</param>
/// <param name="Group">The text above it, which names the curve where curves stand side by side.</param>
internal sealed partial record Heading(int Index, string Text, string Words, string UnitText, string Group)
{
    private const int MaxLength = 200;

    public Unit? Unit { get; } = Unit.Find(UnitText);

    public Meaning? Meaning { get; } = Vocabulary.MeaningOf(Words, UnitText);

    /// <summary><paramref name="unitBelow"/> is null without a row of units. With one, brackets that hold no known unit are part of the name.</summary>
    public static Heading Parse(int index, string text, string? unitBelow = null, string group = "")
    {
        text = PlainText.Excerpt(text.TrimStart('#', ' '), MaxLength);
        var (name, unit) = SplitOffUnit(Conditions.Remove(Unit.Plain(text)).Trim());
        unit = unitBelow is not null && Unit.Find(unit) is null ? unitBelow : unit;

        // "Stress x10" may have been multiplied or be meant to be, so its unit is not known.
        bool isScaled = Factor().IsMatch(name) && !Factor().IsMatch(unit);
        return new Heading(index, text, Vocabulary.Fold(name), isScaled ? $"{Factor().Match(name).Value} {unit}".Trim() : unit, group);
    }

    public override string ToString() => Text.Length == 0 ? $"column {Index + 1}" : $"column {Index + 1} `{PlainText.Excerpt(Text)}`";

    private static (string Name, string Unit) SplitOffUnit(string text)
    {
        var brackets = Bracketed().Matches(text);
        if (brackets.LastOrDefault(match => Unit.Find(match.Value) is not null) is { } known)
            return (text.Remove(known.Index, known.Length), known.Groups[1].Value);
        foreach (Match gap in BeforeAUnit().Matches(text))
        {
            string rest = text[(gap.Index + gap.Length)..];
            // "Force 1" is a channel's number and "True strain" a name, though each is a unit in brackets.
            if (gap.Index > 0 && Unit.Find(rest) is not null && Vocabulary.Fold(rest) is not ("1" or "strain"))
                return (text[..gap.Index], rest);
        }

        // What else stands in brackets is a unit that is not known, unless it qualifies the name.
        return brackets.LastOrDefault(match => !Vocabulary.IsQualifier(Vocabulary.Fold(match.Value))) is { } unknown
            ? (text, unknown.Groups[1].Value)
            : (text, "");
    }

    [GeneratedRegex(@"[(\[{]([^()\[\]{}]*[^()\[\]{}\s,][^()\[\]{}]*)[)\]}]")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"(?<![\p{L}0-9]|[0-9] )[x×*] ?10+(?![0-9.,])")]
    private static partial Regex Factor();

    [GeneratedRegex(@"\s+(in|en|-)\s+|[\s_/,:|]+|(?<=\p{L})\.+|(?=%)")]
    private static partial Regex BeforeAUnit();
}
