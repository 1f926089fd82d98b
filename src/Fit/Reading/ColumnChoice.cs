using Stressloop.Config;

namespace Stressloop.Fit.Reading;

/// <summary>The columns of one curve, or of curves that follow one another.</summary>
/// <param name="Columns">One of stress and force, at most one of strain and travel, and whatever else the table has.</param>
/// <param name="Question">What must be settled before the curve can be fitted.</param>
internal sealed record ColumnSet(IReadOnlyDictionary<Role, Heading> Columns, string? Question);

/// <summary>Decides which columns of a table to take. It never picks one of two equally likely loads or deformations.</summary>
internal sealed class ColumnChoice(string file, Block block, ReadOptions options)
{
    private static readonly Role[] Accessories = [Role.Time, Role.Temperature, Role.Rate, Role.Name];

    /// <summary>One set, or several where curves stand side by side.</summary>
    public List<ColumnSet> Choose()
    {
        var (loadRole, loads) = Either(Role.Stress, Role.Force);
        var (deformationRole, deformations) = Either(Role.Strain, Role.Travel);
        if (loads.Count == 0)
            throw Refusal("has no column of stress or force that is recognised and holds numbers", "--column stress=N or --column force=N");
        bool sideBySide = loads.Count == deformations.Count && Alternate(loads, deformations);
        if (loads.Count > 1 && !sideBySide && !IsNamed(loadRole) && !loads.TrueForAll(NamesItsConditions))
            throw Refusal(
                $"could have its {loadRole.Word()} in {string.Join(" or ", loads)}", $"--column {loadRole.Word()}=N, once for each curve");

        return [.. loads.Select((load, curve) =>
        {
            var columns = new Dictionary<Role, Heading> { [loadRole] = load };
            foreach (var (role, found) in Accessories.Select(role => (role, Best(role))).Append((deformationRole, deformations)))
            {
                // Of TC1, TC2 and TC3 the first by name is the one that controls, wherever it stands.
                if (found.Count > 0)
                    columns[role] =
                        found.Count == loads.Count ? found[curve] : found.MinBy(heading => heading.Words, StringComparer.Ordinal)!;
            }

            bool unsure = deformations.Count > 1 && deformations.Count != loads.Count;
            if (unsure)
                columns.Remove(deformationRole);
            string word = deformationRole.Word();
            return new ColumnSet(
                columns, unsure ? $"its {word}, which could be {string.Join(" or ", deformations)}: --column {word}=N" : null);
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
        return IsNamed(derived) || (first.Count > 0 && !IsNamed(raw) && !onlyByUnit) ? (derived, first) : (raw, second);
    }

    private bool IsNamed(Role role) => options.Columns.Any(choice => choice.Role == role);

    private static int Rank(Heading heading) => Vocabulary.MeaningOf(heading)?.Rank ?? Vocabulary.ByUnitAlone;

    private List<Heading> Best(Role role)
    {
        if (IsNamed(role))
            return [.. options.Columns.Where(choice => choice.Role == role).Select(choice => Named(choice.Column)).Distinct()];
        var taken = options.Columns.Select(choice => Named(choice.Column)).ToList();
        var candidates = block.Headings
            .Where(heading => Vocabulary.MeaningOf(heading)?.Role == role && !taken.Contains(heading) && IsAlive(heading, role))
            .ToList();
        return candidates.FindAll(heading => Rank(heading) == candidates.Max(Rank));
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
        var cells = block.Rows.Select(row => row[heading.Index]).Where(cell => !NumberText.IsGap(cell));
        if (role == Role.Name)
            return cells.Distinct().Count() * Block.MinRows <= block.Rows.Count;
        var numbers = cells.Where(NumberText.IsNumber);
        return role is Role.Temperature or Role.Rate
            ? numbers.Any(cell => cell.TakeWhile(c => c is not ('e' or 'E')).Any(c => c is >= '1' and <= '9'))
            : numbers.Distinct().Skip(1).Any();
    }

    private InputException Refusal(string problem, string remedy) => new(PlainText.OneLine(
        $"{file}:{block.Rows[0].Number}: the table {problem}; choose with {remedy}. It has {string.Join(", ", block.Headings.Take(40))}."));
}
