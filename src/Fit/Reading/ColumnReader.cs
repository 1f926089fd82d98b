using Stressloop.Config;

namespace Stressloop.Fit.Reading;

/// <summary>A column's values in the product's units, one for each row of its table; NaN where a cell has none.</summary>
internal sealed record Channel(Role Role, Heading Heading, Unit Unit, bool UnitAssumed, double[] Values);

/// <summary>Turns the cells of a table into numbers, and refuses whatever could be read in two ways.</summary>
internal sealed class ColumnReader(string file, Block block, ReadOptions options)
{
    // No metal's flow curve peaks outside this span, in MPa.
    private const double LowestPeak = 2, HighestPeak = 5000;

    /// <summary>The decimal mark that the cells of these columns show.</summary>
    public DecimalMark MarkOf(IReadOnlyList<Heading> columns)
    {
        if (options.DecimalMark is { } given)
            return given;
        (Line Row, string Cell)? point = null, comma = null, either = null;
        foreach (var (row, cell) in block.Rows.SelectMany(row => columns.Select(column => (row, row[column.Index]))))
        {
            var (asPoint, asComma) = (NumberText.Parse(cell, DecimalMark.Point), NumberText.Parse(cell, DecimalMark.Comma));
            if (asPoint == asComma)
                continue;
            if (asComma is null)
                point ??= (row, cell);
            else if (asPoint is null)
                comma ??= (row, cell);
            else
                either ??= (row, cell);
        }

        return (point, comma, either) switch
        {
            ({ } p, { } c, _) => throw Refusal(
                c.Row, $"`{c.Cell}` is written for a decimal comma, but `{p.Cell}` on line {p.Row.Number} "
                    + "for a decimal point; use one of them"),
            (null, null, { } e) =>
                throw Refusal(e.Row, $"`{e.Cell}` may have decimals or thousands; add --decimal point or --decimal comma"),
            (_, not null, _) => DecimalMark.Comma,
            _ => DecimalMark.Point,
        };
    }

    /// <summary>A row with cells to spare has them under the wrong headings.</summary>
    public void RefuseWideRows()
    {
        int width = Array.FindLastIndex(block.Headings, heading => heading.Text.Length > 0) + 1;
        if (width > 0 && block.Rows.Find(row => row.Width > block.Headings.Length) is { } wide)
        {
            throw Refusal(wide, $"has {wide.Width} cells under {block.Headings.Length} headings; if commas are both the separator and "
                + "the decimal mark, export with semicolons or tabs, and otherwise give every column a heading");
        }
    }

    public Channel Read(Role role, Heading heading, DecimalMark mark)
    {
        double[] values = [.. block.Rows.Select(row => NumberText.Parse(row[heading.Index], mark) ?? Gap(row, heading))];
        var stated = StatedUnit(role, heading);
        var unit = stated ?? AssumedUnit(role, heading, values);
        return new Channel(role, heading, unit, stated is null, Array.ConvertAll(values, unit.Convert));
    }

    private double Gap(Line row, Heading heading) => NumberText.IsGap(row[heading.Index])
        ? double.NaN
        : throw Refusal(row, $"{heading} holds `{PlainText.Excerpt(row[heading.Index])}`; write a plain number there, or leave it empty");

    private Unit? StatedUnit(Role role, Heading heading)
    {
        string text = options.Units.GetValueOrDefault(role, heading.UnitText);
        var unit = Unit.Find(text);
        if (unit?.Dimension == Unit.DimensionOf(role))
            return unit;
        // A dash under a heading says that no unit is given.
        return text.Trim('[', ']', '(', ')') is "" or "-"
            ? null
            : throw AskForUnit(role, heading, $"is in `{text}`, which is no known unit of {role.Word()}");
    }

    private Unit AssumedUnit(Role role, Heading heading, double[] values)
    {
        var given = values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty();
        double peak = given.Max();
        string? doubt = role switch
        {
            Role.Force => "has no unit",
            Role.Stress when peak is < LowestPeak or > HighestPeak =>
                FormattableString.Invariant($"has no unit, and a peak of {peak:G4} is unlikely in MPa"),
            Role.Strain when peak > 4 => FormattableString.Invariant($"has no unit, and reaches {peak:G4}, which looks like per cent"),
            Role.Temperature when given.All(value => Math.Floor(value) % 25 == 23 && value > 273) => "has no unit, and looks like kelvin",
            _ => null,
        };
        return doubt is null ? Unit.Of(Unit.DimensionOf(role)).First() : throw AskForUnit(role, heading, doubt);
    }

    private InputException AskForUnit(Role role, Heading heading, string problem) => Refusal(
        block.Rows[0],
        $"{heading} {problem}; add --unit {role.Word()}=UNIT with one of "
            + string.Join(", ", Unit.Of(Unit.DimensionOf(role)).Select(unit => unit.Name)));

    private InputException Refusal(Line row, string message) => new([new Problem(file, row.Number, "", message)]);
}
