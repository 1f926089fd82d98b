using Stressloop.Config;

namespace Stressloop.Fit.Reading;

/// <summary>The columns of one curve, or of curves that follow one another.</summary>
/// <param name="Columns">One of stress and force, at most one of strain and travel, and whatever else the table has.</param>
/// <param name="Question">What must be settled before the curve can be fitted.</param>
internal sealed record ColumnSet(IReadOnlyDictionary<Role, Heading> Columns, string? Question)
{
    /// <summary>Columns that were not chosen, but can confirm or contradict those that were.</summary>
    public IReadOnlyList<(Role Role, Heading Heading)> Witnesses { get; init; } = [];
}

/// <summary>Decides which columns of a table to take. It never picks one of two equally likely loads or deformations.</summary>
internal sealed class ColumnChoice(Block block, ReadOptions options)
{
    /// <summary>A column with more different values than this counts rows, and names no curves.</summary>
    public const int MaxNames = 10 * ReadLimits.MaxCurves;

    private const int MaxWitnesses = 6;

    // A thermocouple that is not connected reads the end of its range.
    private const double OpenThermocouple = 3500;

    private static readonly Role[] Accessories = [Role.Time, Role.Temperature, Role.Rate, Role.Name];

    /// <summary>One set, or several where curves stand side by side.</summary>
    public List<ColumnSet> Choose()
    {
        var (loadRole, loads) = Either(Role.Stress, Role.Force);
        var (deformationRole, deformations) = Either(Role.Strain, Role.Travel);
        if (loads.Count == 0)
            throw Refusal("has no column of stress or force that is recognised and holds numbers", "--column stress=N or --column force=N");
        bool sideBySide = loads.Count == deformations.Count && Alternate(loads, deformations);
        if (loads.Count > 1 && !sideBySide && !options.NamesColumnOf(loadRole) && !loads.TrueForAll(NamesItsConditions))
            throw Refusal(
                $"could have its {loadRole.Word()} in {string.Join(" or ", loads)}", $"--column {loadRole.Word()}=N, once for each curve");

        var others = Accessories.Select(role => (role, Best(role))).Append((deformationRole, deformations)).ToList();
        return [.. loads.Select((load, curve) =>
        {
            var columns = new Dictionary<Role, Heading> { [loadRole] = load };
            foreach (var (role, found) in others)
            {
                // Of TC1, TC2 and TC3 the first by name is the one that controls, wherever it stands.
                if (found.Count > 0)
                    columns[role] = found.Count == loads.Count ? found[curve]
                        : found.OrderBy(heading => role == Role.Time ? StepsBack(heading) : 0).ThenBy(heading => heading.Words, StringComparer.Ordinal).First();
            }

            bool unsure = deformations.Count > 1 && deformations.Count != loads.Count;
            if (unsure)
                columns.Remove(deformationRole);
            string word = deformationRole.Word();
            string? question = unsure ? $"its {word}, which could be {string.Join(" or ", deformations)}: --column {word}=N" : null;
            return new ColumnSet(columns, question) { Witnesses = loads.Count == 1 ? [.. Witnesses(columns), .. OtherThermometers(columns)] : [] };
        })];
    }

    private static bool Alternate(List<Heading> loads, List<Heading> deformations) => loads.Skip(1).Index().All(next =>
        Math.Max(loads[next.Index].Index, deformations[next.Index].Index) < Math.Min(next.Item.Index, deformations[next.Index + 1].Index));

    private static bool NamesItsConditions(Heading heading) =>
        Conditions.Remove($"{heading.Group} {heading.Text}") != $"{heading.Group} {heading.Text}";

    /// <summary>The machine's own stress or strain is preferred to one worked out from force or travel.</summary>
    private (Role Role, List<Heading> Columns) Either(Role derived, Role raw)
    {
        var (first, second) = (Best(derived), Best(raw));
        bool onlyByUnit = first.Count > 0 && second.Count > 0 && Rank(first[0]) == Vocabulary.ByUnitAlone;
        return options.NamesColumnOf(derived) || (first.Count > 0 && !options.NamesColumnOf(raw) && !onlyByUnit) ? (derived, first) : (raw, second);
    }

    private List<(Role, Heading)> Witnesses(Dictionary<Role, Heading> chosen)
    {
        static Role? RoleOf(Heading heading) => heading switch
        {
            { Unit.Dimension: Dimension.Force, Meaning: { Role: Role.Force, Rank: > Vocabulary.ByUnitAlone } } => Role.Force,
            { Unit.Dimension: Dimension.Length, Meaning.Role: Role.Travel } => Role.Travel,
            { Unit.Name: "%", Meaning: null } when Vocabulary.MayBeAChannel(heading) => Role.Strain,
            _ => null,
        };

        return [.. block.Headings.Where(heading => !chosen.ContainsValue(heading) && RoleOf(heading) is { } role && IsAlive(heading, role))
            .OrderByDescending(Rank).Take(MaxWitnesses).Select(heading => (RoleOf(heading)!.Value, heading))];
    }

    /// <summary>Those that have as good a claim as the chosen one, and are not merely numbered on from it.</summary>
    private IEnumerable<(Role, Heading)> OtherThermometers(Dictionary<Role, Heading> chosen)
    {
        static string Stem(Heading heading) => string.Concat(heading.Words.Where(char.IsLetter));
        return chosen.TryGetValue(Role.Temperature, out var taken)
            ? Best(Role.Temperature).Where(other => other.Unit?.Dimension == Dimension.Temperature && Stem(other) != Stem(taken))
                .Take(MaxWitnesses).Select(other => (Role.Temperature, other))
            : [];
    }

    private static int Rank(Heading heading) => heading.Meaning?.Rank ?? Vocabulary.ByUnitAlone;

    private List<Heading> Best(Role role)
    {
        if (options.NamesColumnOf(role))
            return [.. options.Columns.Where(choice => choice.Role == role).Select(choice => Named(choice.Column)).Distinct()];
        var taken = options.Columns.Select(choice => Named(choice.Column)).ToList();
        var named = block.Headings.Where(heading => heading.Meaning?.Role == role && !taken.Contains(heading)).ToList();
        var candidates = named.FindAll(heading => IsAlive(heading, role));

        // The time of day is mostly coarser than the test's own clock.
        if (role == Role.Time && candidates.Count == 0)
            candidates = named.FindAll(heading => Signal.Sample(block.Count).Any(row => ClockText.Seconds(block[row][heading.Index]) is not null));
        return candidates.FindAll(heading => Rank(heading) == candidates.Max(Rank));
    }

    /// <summary>Of several clocks, the test's own does not start again with each step.</summary>
    private int StepsBack(Heading clock)
    {
        double[] times = [.. Signal.Sample(block.Count).Select(row => block[row][clock.Index].ToString())
            .Select(cell => NumberText.Parse(cell.Replace(',', '.'), DecimalMark.Point) ?? ClockText.Seconds(cell)).OfType<double>()];
        return times.Zip(times.Skip(1)).Count(pair => pair.Second < pair.First);
    }

    private Heading Named(string column)
    {
        if (int.TryParse(column, out int number) && number >= 1 && number <= block.Headings.Length)
            return block.Headings[number - 1];
        var exact = Array.FindAll(block.Headings, heading => heading.Text.Equals(column, StringComparison.OrdinalIgnoreCase));
        var found = exact.Length > 0 ? exact : Array.FindAll(block.Headings, heading => heading.Words == Vocabulary.Fold(column));
        return found is [var only]
            ? only
            : throw Refusal($"has {(found.Length == 0 ? "no" : "more than one")} column `{column}`", "its number");
    }

    /// <summary>Machines export channels that nothing is wired to, and row counters under the name "id".</summary>
    private bool IsAlive(Heading heading, Role role)
    {
        if (role == Role.Name)
            return Varieties(heading, MaxNames + 1, numbersOnly: false) is var names && names <= Math.Min(MaxNames, block.Count / Block.MinRows);
        if (role is not (Role.Temperature or Role.Rate))
            return Varieties(heading, 2, numbersOnly: true) == 2;
        int live = 0, open = 0;
        for (int row = 0; row < block.Count; row++)
        {
            var cell = block[row][heading.Index];
            double size = Math.Min(
                Math.Abs(NumberText.Parse(cell, DecimalMark.Point) ?? double.MaxValue),
                Math.Abs(NumberText.Parse(cell, DecimalMark.Comma) ?? double.MaxValue));
            if (size is 0 or double.MaxValue)
                continue;
            if (role == Role.Temperature && size > OpenThermocouple)
                open++;
            else
                live++;
            if (Math.Abs(live - open) > 100)
                break;
        }

        return live > open;
    }

    /// <summary>How many different values the column holds, up to <paramref name="enough"/>. Unsettled first rows are not values.</summary>
    private int Varieties(Heading heading, int enough, bool numbersOnly)
    {
        var seen = new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();
        int first = numbersOnly && block.Count >= 20 && NumberText.IsNumber(block[block.Count - 1][heading.Index]) ? Block.MinRows : 0;
        for (int row = first; row < block.Count && seen.Set.Count < enough; row++)
        {
            var cell = block[row][heading.Index];
            if (numbersOnly ? NumberText.IsNumber(cell) : !NumberText.IsGap(cell))
                seen.Add(cell);
        }

        return seen.Set.Count;
    }

    private InputException Refusal(string problem, string remedy) =>
        block.Sheet.Refusal(block.Offsets[0], $"the table {problem}; choose with {remedy}. It has {string.Join(", ", block.Headings.Take(40))}.");
}
