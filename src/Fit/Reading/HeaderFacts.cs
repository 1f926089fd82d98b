using System.Text.RegularExpressions;

namespace Stressloop.Fit.Reading;

/// <summary>A value in the product's units, and where it came from.</summary>
internal sealed record Fact(double Value, string Source, bool Assumed = false);

/// <summary>
/// What the lines above a table say of the specimen and the test. A quantity with two different values counts as not given.
/// </summary>
internal sealed partial record HeaderFacts(Fact? AreaMm2, Fact? LengthMm, Fact? TemperatureC, Fact? RatePerS, TestKind? Test)
{
    public const int MaxLines = 500;

    private const int MaxLineLength = 1000;

    public bool Any => (AreaMm2 ?? LengthMm ?? TemperatureC ?? RatePerS) is not null;

    public static HeaderFacts Read(IReadOnlyList<Line> preamble, DecimalMark mark, string elsewhere = "", Heading[]? headings = null)
    {
        var lines = preamble.Take(MaxLines).Where(line => line.Text.Length <= MaxLineLength).ToList();

        // In a row of headings, "Temperature 2 (°C)" numbers a channel.
        var names = headings?.Select(heading => heading.Text).Where(text => text.Length > 0).ToList() ?? [];
        var headingRow = lines.FindLast(line => line.Width > 1 && names.Count > 1
            && names.TrueForAll(name => line.Text.Contains(name, StringComparison.Ordinal)));
        var all = lines.Where(line => line != headingRow).SelectMany(line => InLine(line, mark)).Concat(InColumns(lines, mark)).ToList();
        var entries = all.FindAll(entry => !NotTheSpecimen().IsMatch(entry.Words));
        bool isHollow = all.Exists(entry => entry.Value > 0 && Hollow().IsMatch(entry.Words));
        Fact? Find(Regex name, Dimension dimension) => Only(entries.Where(entry => name.IsMatch(entry.Words)), dimension, elsewhere);

        var area = Find(Area(), Dimension.Area) ?? AreaOf(isHollow ? null : Find(Diameter(), Dimension.Length))
            ?? AreaOf(Find(Width(), Dimension.Length), Find(Thickness(), Dimension.Length));
        return new HeaderFacts(
            area,
            Find(GaugeLength(), Dimension.Length) ?? Find(ExtensometerLength(), Dimension.Length) ?? Find(Length(), Dimension.Length),
            Find(Temperature(), Dimension.Temperature),
            Find(Rate(), Dimension.Rate),
            Vocabulary.TestKindIn(Vocabulary.Fold(string.Join(' ', lines.Select(line => line.Text)))));
    }

    /// <summary>These facts, with the gaps filled from the head of the file.</summary>
    public HeaderFacts Or(HeaderFacts head) => new(
        AreaMm2 ?? head.AreaMm2, LengthMm ?? head.LengthMm, TemperatureC ?? head.TemperatureC, RatePerS ?? head.RatePerS,
        Test ?? head.Test);

    private static Fact? AreaOf(Fact? diameter) =>
        diameter is null ? null : new Fact(Math.PI / 4 * diameter.Value * diameter.Value, $"the diameter on {diameter.Source}", diameter.Assumed);

    private static Fact? AreaOf(Fact? width, Fact? thickness) => width is null || thickness is null
        ? null
        : new Fact(width.Value * thickness.Value, $"the width on {width.Source} and the thickness on {thickness.Source}", width.Assumed);

    private static Fact? Only(IEnumerable<Entry> entries, Dimension dimension, string elsewhere)
    {
        var facts = entries
            .Where(entry => entry.UnitText.Length == 0 || Unit.Find(entry.UnitText)?.Dimension == dimension)
            .Select(entry => Unit.Find(entry.UnitText) is { } unit
                ? new Fact(unit.Convert(entry.Value), $"line {entry.Line}{elsewhere}")
                : new Fact(entry.Value, $"line {entry.Line}{elsewhere}, assumed in {Unit.Of(dimension).First().Name}", Assumed: true))
            .Where(fact => fact.Value > 0 || dimension == Dimension.Temperature)
            .DistinctBy(fact => fact.Value)
            .ToList();
        return facts is [var only] ? only : null;
    }

    /// <summary>"Diameter: 10 mm", "Diameter [mm];10", "Diameter;10;mm" or "Diameter;mm;10".</summary>
    private static IEnumerable<Entry> InLine(Line line, DecimalMark mark)
    {
        // Between commas, the 1 of "1/s" is no decimal of the value before it.
        string text = line.Cells.Any(cell => cell.StartsWith("1/", StringComparison.Ordinal)) ? string.Join(';', line.Cells) : line.Text;
        if (NameValueUnit().Match(text.Replace('"', ' ')) is not { Success: true } match)
            yield break;
        var name = Heading.Parse(0, match.Groups["name"].Value.Replace(';', ' '), match.Groups["unit"].Value.Trim() is [_, ..] unit ? unit : null);
        if (Number(match.Groups["value"].Value, mark) is { } value)
            yield return new Entry(line.Number, name.Words, value, name.UnitText);
    }

    /// <summary>A table of one row: names, perhaps units, then values.</summary>
    private static IEnumerable<Entry> InColumns(List<Line> lines, DecimalMark mark)
    {
        foreach (var (at, values) in lines.Index().Where(line => line.Item.Numbers >= 2))
        {
            var above =
                lines.Take(at).TakeLast(2).Reverse().TakeWhile(line => line.Numbers == 0 && line.Width >= values.Width - 1).ToList();
            if (above.Count == 0 || lines.ElementAtOrDefault(at + 1)?.Numbers >= 2)
                continue;
            for (int column = 0; column < values.Width; column++)
            {
                var name = Heading.Parse(column, above[^1][column], above.Count == 2 && above[0][column] is [_, ..] unit ? unit : null);
                if (Number(values[column], mark) is { } value)
                    yield return new Entry(values.Number, name.Words, value, name.UnitText);
            }
        }
    }

    // A header may use the other mark than its table. Then "7.335" could be 7335, and is left for the user to give.
    private static double? Number(string text, DecimalMark mark)
    {
        double? own = NumberText.Parse(text, mark);
        double? other = NumberText.Parse(text, mark == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point);
        return own is null ? other : own > other ? null : own;
    }

    [GeneratedRegex(@"^[\s#]*(?<name>\p{L}.*?)[\s:=;,|]+(?<value>[-+]?[0-9]+([.,'\u00A0\u202F][0-9]+)*([eE][-+]?[0-9]+)?)"
        + @"[\s;,|]*(?<unit>[^;,|\t]*)")]
    private static partial Regex NameValueUnit();

    // What it came to, what stood around it, its ends, and how it was treated before.
    [GeneratedRegex(@"final|after|\bend|fracture|bruch|reduction|ambient|room|raum|umgebung|\b(die|tool|anvil|platen|piston|inner|grip|max\w*|min)\b|werkzeug|"
        + @"\b(total|overall|shoulder|head|thread)\b|gesamt|kopf|anneal|austeniti|(re|pre) ?heat|solution|\bage?ing|tempering|homogeni|glueh|melting")]
    private static partial Regex NotTheSpecimen();

    [GeneratedRegex(@"(inner|inside|bore) diam|wall thick|innendurch|wand(dicke|staerke)")]
    private static partial Regex Hollow();

    [GeneratedRegex(@"\barea\b|cross ?section|querschnitt|flaeche|^[sa] ?0$")]
    private static partial Regex Area();

    [GeneratedRegex(@"diamet|durchmesser|^d ?0$")]
    private static partial Regex Diameter();

    [GeneratedRegex(@"width|breite|largeur|^b ?0$")]
    private static partial Regex Width();

    [GeneratedRegex(@"thickness|dicke|epaisseur")]
    private static partial Regex Thickness();

    [GeneratedRegex(@"gau?ge ?length|messlaenge|\b[lh] ?0$")]
    private static partial Regex GaugeLength();

    [GeneratedRegex("^l ?e$")]
    private static partial Regex ExtensometerLength();

    [GeneratedRegex(@"length|height|laenge|hoehe|longueur|hauteur")]
    private static partial Regex Length();

    [GeneratedRegex(@"temperatur|\btemp\b")]
    private static partial Regex Temperature();

    [GeneratedRegex(@"strain ?rate|dehn(ungs)?rate|(umform|dehn)geschw")]
    private static partial Regex Rate();

    private sealed record Entry(int Line, string Words, double Value, string UnitText);
}
