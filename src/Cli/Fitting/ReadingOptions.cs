using System.CommandLine;
using System.Globalization;
using Stressloop.Config;
using Stressloop.Fit.Reading;

namespace Stressloop.Cli.Fitting;

/// <summary>The options with which a user answers what an export leaves open.</summary>
internal sealed class ReadingOptions
{
    private static readonly Dictionary<string, char> Separators = new()
    {
        ["comma"] = ',',
        ["semicolon"] = ';',
        ["tab"] = '\t',
        ["blanks"] = ' ',
        ["bar"] = '|',
    };

    private static readonly string RoleNames = string.Join(", ", Enum.GetValues<Role>().Select(role => role.Word()));

    private readonly Option<string[]> columns = new("--column")
    {
        Description = $"Take this column, by heading or number from 1. Roles: {RoleNames}. Repeatable.",
        HelpName = "role=column",
    };

    private readonly Option<string[]> units =
        new("--unit") { Description = "A column's unit, such as force=kN. Repeatable.", HelpName = "role=unit" };
    private readonly Option<string> separator = new Option<string>("--separator") { Description = "What stands between the cells." }
        .AcceptOnlyFromAmong([.. Separators.Keys]);

    private readonly Option<DecimalMark?> mark = Choice.Of<DecimalMark>("--decimal", "The decimal mark.");
    private readonly Option<double?> area = Options.Number("--area-mm2", "The specimen's initial cross-section.", 1e-4, 1e8);
    private readonly Option<double?> diameter = Options.Number("--diameter-mm", "Or its initial diameter.", 1e-2, 1e4);
    private readonly Option<double?> length = Options.Number("--length-mm", "Its initial height, or the gauge length.", 1e-2, 1e6);
    private readonly Option<TestKind?> test = Choice.Of<TestKind>("--test", "The kind of test.");
    private readonly Option<Measure?> measure = Choice.Of<Measure>("--measure", "What the columns of stress and strain hold.");
    private readonly Option<string[]> temperatures = PerCurve("--tested-at-c", "temperature");
    private readonly Option<string[]> rates = PerCurve("--tested-rate-per-s", "strain rate");

    private readonly Option<double?> friction = Options.Number("--die-friction", "Coulomb's μ: correct compression tests for it.", 0, 0.5);

    private readonly Option<string[]> keep = new("--keep")
    {
        Description = "Fit this curve or file although it is in doubt or far from the others; or `all`. Repeatable.",
        HelpName = "name",
    };

    public IEnumerable<Option> All => [columns, units, separator, mark, area, diameter, length, test, measure, temperatures, rates, friction, keep];

    public ReadOptions Read(ParseResult parsed)
    {
        if (parsed.GetValue(area) is not null && parsed.GetValue(diameter) is not null)
            throw new InputException($"{diameter.Name}: says the same as {area.Name}; keep one of them");
        return new ReadOptions
        {
            Columns = [.. ByRole(parsed, columns)],
            Units = ByRole(parsed, units).GroupBy(unit => unit.Role).ToDictionary(given => given.Key, given => given.Last().Value),
            Separator = parsed.GetValue(separator) is { } name ? Separators[name] : null,
            DecimalMark = parsed.GetValue(mark),
            AreaMm2 = parsed.GetValue(area) ?? (Math.PI / 4 * parsed.GetValue(diameter) * parsed.GetValue(diameter)),
            LengthMm = parsed.GetValue(length),
            Test = parsed.GetValue(test),
            Measure = parsed.GetValue(measure),
            TemperaturesC = Numbers(parsed, temperatures, -200, 3000),
            RatesPerS = Numbers(parsed, rates, 1e-9, 1e6),
            DieFriction = parsed.GetValue(friction),
            Keep = parsed.GetValue(keep) ?? [],
        };
    }

    private static Option<string[]> PerCurve(string name, string what) =>
        new(name) { Description = $"The tests' {what}: once for all curves, or once for each in their order.", HelpName = "number" };

    private static IEnumerable<(Role Role, string Value)> ByRole(ParseResult parsed, Option<string[]> option) =>
        (parsed.GetValue(option) ?? []).Select(text =>
            text.Split('=', 2, StringSplitOptions.TrimEntries) is [var role, { Length: > 0 } value]
            && Enum.GetValues<Role>().Where(known => known.Word() == role).ToList() is [var found]
                ? (found, value)
                : throw new InputException($"{option.Name}: is `{text}`; write {option.HelpName}, the role being one of {RoleNames}"));

    private static double[] Numbers(ParseResult parsed, Option<string[]> option, double min, double max) =>
        Array.ConvertAll(parsed.GetValue(option) ?? [], text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= min && value <= max
                ? value
                : throw new InputException($"{option.Name}: is `{text}`; write a number from {min} to {max} with a decimal point, "
                    + "and repeat the option for further curves"));
}
