using System.Globalization;
using Stressloop.Config;
using Stressloop.Setup.Tables;
using Tomlyn;
using Tomlyn.Model;

namespace Stressloop.Setup;

/// <summary>
/// Describes the next specimen by how it differs from the config: TOML with some of the config's own tables, and two keys that reach into
/// the recipe. Laid over a config it gives another whole config, which is validated and certified like any.
/// </summary>
public sealed class SpecimenOrder
{
    public const int MaxBytes = 200_000;

    private const string Rate = "rate_per_s", Strain = "until_strain", Temperature = "temperature_c", Target = "target_stress_mpa";
    private static readonly string[] TopKeys = ["specimen", "material", "uncertainty", "recipe", "control", Rate, Strain];

    private readonly TomlTable order = [];

    /// <summary>The single figures that an option or a batch list's column can give, each with what it means.</summary>
    public static IReadOnlyList<(string Name, string Description)> Figures { get; } =
    [
        ("length_mm", "Its length along the load."),
        ("diameter_mm", "The diameter of a cylinder."),
        ("width_mm", "The width of a flat specimen."),
        ("thickness_mm", "Its thickness."),
        ("area_mm2", "Or any cross-section."),
        ("modulus_mpa", "Its elastic modulus."),
        ("die_friction", "Coulomb's μ at the dies."),
        (Temperature, "The test's temperature."),
        (Rate, "The strain rate of every step that has one above zero."),
        (Strain, "Where the last step that ends at a strain does so."),
        (Target, "The stress to hold."),
    ];

    /// <summary>The config as it is for the specimen in <paramref name="text"/>.</summary>
    /// <exception cref="InputException">The two together are no valid config.</exception>
    public static RigConfig Apply(RigConfig config, string text)
    {
        const string Source = "the specimen";
        var (whole, order) = (Parse(config.Text, config.Path), Checked(Parse(text, Source), Source));
        foreach (string label in new[] { "id", "batch", "notes", "list_digest" })
            Section(whole, "specimen").Remove(label);
        Merge(whole, order);
        SetTemperature(whole, order);
        SetSteps(whole, order);
        try
        {
            // The new size decides where the rams meet it, and what the stress limit comes to.
            var bar = ConfigFile.Parse(TomlSerializer.Serialize(whole["specimen"]), config.Path, (Shape<SpecimenTable.Whole>)SpecimenTable.Root.Shape).Bar;
            if (config.Recipe is not { Tension: true })
                MoveContact(whole, order, config.Specimen.LengthMm - bar.LengthMm);
            KeepForceLimit(whole, config.Specimen.AreaMm2 / bar.AreaMm2);
            return RigConfig.Parse(TomlSerializer.Serialize(whole), config.Path) with { Lessons = config.Lessons };
        }
        catch (InputException e) when (e.Problems.Count > 0)
        {
            // The lines are those of a text that nobody has seen.
            throw new InputException(string.Join(' ', e.Problems.Select(problem => $"{problem.Key}: {problem.Message}.")), e);
        }
    }

    /// <summary>Lays a file over what has been given so far: a specimen, a recipe, or the tables from <c>fit</c>.</summary>
    /// <exception cref="InputException">It cannot be read, is empty, or has tables that are no specimen's business.</exception>
    public SpecimenOrder With(string path)
    {
        string text = TextFile.Read(path, MaxBytes);
        if (string.IsNullOrWhiteSpace(text))
            throw new InputException($"{path}: is empty; save it again, or write a comment in it if all is to stay as in the config");
        var tables = Checked(Parse(text, path), path);
        foreach (var step in StepsIn(tables))
        {
            if (step.TryGetValue("file", out object? file) && file is string { Length: > 0 } name)
                step["file"] = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, name);
        }

        Merge(order, tables);
        foreach (string key in new[] { Rate, Strain }.Where(tables.ContainsKey))
            order[key] = tables[key];
        return this;
    }

    /// <summary>Sets one of <see cref="Figures"/>, or a text of <c>[specimen]</c>.</summary>
    public SpecimenOrder With(string name, object value)
    {
        if (name is Rate or Strain)
            order[name] = value;
        else
            Merge(order, new TomlTable { [name == Target ? "control" : "specimen"] = new TomlTable { [name] = value } });
        return this;
    }

    public string ToToml() => TomlSerializer.Serialize(order);

    private static TomlTable Parse(string text, string source)
    {
        // The config's own reader names the line, and bounds the nesting.
        ConfigFile.CheckSyntax(text, source);
        return TomlSerializer.Deserialize<TomlTable>(text) ?? [];
    }

    private static TomlTable Checked(TomlTable order, string source)
    {
        foreach (var (key, value) in order)
        {
            string? problem = !TopKeys.Contains(key) ? $"cannot change with the specimen; keep to {string.Join(", ", TopKeys)}"
                : key is Rate or Strain ? (value is double or long ? null : "is no number")
                : value is not TomlTable table ? "is no table"
                : key == "control" && table.Keys.Any(inner => inner != Target) ? $"can give a specimen only `{Target}`"
                : null;
            if (problem is not null)
                throw new InputException(PlainText.OneLine($"{source}: {PlainText.Excerpt(key)}: {problem}"));
        }

        return order;
    }

    private static void Merge(TomlTable whole, TomlTable order)
    {
        // Another metal is another whole table, with a scatter of its own.
        if (Find(order, "material")?.ContainsKey("model") == true)
        {
            whole.Remove("material");
            whole.Remove("uncertainty");
        }

        foreach (string key in CrossSectionsReplacedBy(Find(order, "specimen") ?? []))
            Find(whole, "specimen")?.Remove(key);
        foreach (var (name, table) in order.Where(entry => entry.Value is TomlTable))
        {
            foreach (var (key, value) in (TomlTable)table)
                Section(whole, name)[key] = value;
        }
    }

    // A new width keeps the thickness, and the other way round.
    private static IEnumerable<string> CrossSectionsReplacedBy(TomlTable specimen) =>
        SpecimenTable.CrossSectionKeys.Take(2).Any(specimen.ContainsKey) ? SpecimenTable.CrossSectionKeys
        : SpecimenTable.CrossSectionKeys.Any(specimen.ContainsKey) ? SpecimenTable.CrossSectionKeys.Take(2)
        : [];

    /// <summary>The specimen's temperature is that of its flow law too, and of the simulated one.</summary>
    private static void SetTemperature(TomlTable whole, TomlTable order)
    {
        TomlTable?[] places = [Find(order, "specimen"), Find(order, "material")];
        if (places.FirstOrDefault(table => table?.ContainsKey(Temperature) == true)?[Temperature] is not { } celsius)
            return;
        places = [Find(whole, "specimen"), Find(whole, "material"), Find(Find(whole, "press"), "material")];
        foreach (var table in places.OfType<TomlTable>())
            table[Temperature] = celsius;
    }

    private static void SetSteps(TomlTable whole, TomlTable order)
    {
        void Set(string key, IEnumerable<TomlTable> steps)
        {
            if (!order.TryGetValue(key, out object? value))
                return;
            if (steps.ToList() is not { Count: > 0 } found)
                throw new InputException($"{key}: no step of the recipe has one; leave it out, or give a recipe with such a step.");
            found.ForEach(step => step[key] = value);
        }

        Set(Rate, StepsIn(whole).Where(step => NumberAt(step, Rate) > 0));
        Set(Strain, StepsIn(whole).Where(step => step.ContainsKey(Strain)).TakeLast(1));
    }

    /// <summary>A taller specimen is met sooner, so the approach must end sooner. Positions that the order itself gives stay.</summary>
    private static void MoveContact(TomlTable whole, TomlTable order, double byMm)
    {
        void Move(TomlTable? table, string key)
        {
            if (byMm != 0 && NumberAt(table, key) is { } mm)
                table![key] = Math.Round(mm + byMm, 6);
        }

        var own = Find(order, "recipe") ?? [];
        Move(Find(whole, "press"), "gap_mm");
        if (!own.ContainsKey("gap_mm"))
            Move(Find(whole, "recipe"), "gap_mm");
        foreach (var step in StepsIn(whole).Where(step => !own.ContainsKey("steps") && step.TryGetValue("do", out object? kind) && kind is "approach"))
            Move(step, "until_position_mm");
    }

    /// <summary>The stress limit also stands for the force that the press can take, which a thicker specimen must not raise.</summary>
    private static void KeepForceLimit(TomlTable whole, double areaRatio)
    {
        if (areaRatio < 1 && NumberAt(Find(whole, "limits"), "stress_mpa") is { } limitMpa)
            Section(whole, "limits")["stress_mpa"] = Math.Round(limitMpa * areaRatio, 6);
    }

    private static IEnumerable<TomlTable> StepsIn(TomlTable root) =>
        Find(root, "recipe")?.TryGetValue("steps", out object? steps) == true && steps is System.Collections.IEnumerable list ? list.OfType<TomlTable>() : [];

    private static double? NumberAt(TomlTable? table, string key) =>
        table?.TryGetValue(key, out object? value) == true && value is double or long ? Convert.ToDouble(value, CultureInfo.InvariantCulture) : null;

    private static TomlTable? Find(TomlTable? root, string name) => root?.TryGetValue(name, out object? table) == true ? table as TomlTable : null;

    private static TomlTable Section(TomlTable root, string name) => Find(root, name) ?? (TomlTable)(root[name] = new TomlTable());
}
