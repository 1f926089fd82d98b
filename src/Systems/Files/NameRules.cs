using Stressloop.Config;

namespace Stressloop.Systems.Files;

/// <summary>Checks that every formula of a system file reads only names that exist, and that mean something where it stands.</summary>
internal sealed class NameRules
{
    public const string Position = "x", Gain = "gain";

    // Values that read each other twice over would double the work with each line.
    private const double MaxSize = 5000;

    private readonly Table root;
    private readonly Dictionary<string, Meaning> known = new() { [Position] = new(1, true, false), [Gain] = new(1, false, true) };

    public NameRules(Table root, Key<IReadOnlyDictionary<string, Formula>> values)
    {
        this.root = root;
        foreach (string name in root.Get(RandomQuantityTable.Root).Keys)
            Define($"{RandomQuantityTable.Root.Name}.{name}", name, new Meaning(1, true, false));
        foreach (var (name, formula) in root.Get(values))
            Define($"{values.Name}.{name}", name, Read($"{values.Name}.{name}", formula));
    }

    public void CheckArcs()
    {
        foreach (var (path, formula) in NetworkTables.FormulasOf(root.Get(NetworkTables.Arcs)))
        {
            if (Read(path, formula).ReadsGain)
                root.Refuse(path, $"depends on `{Gain}`, which only the boundary may; remove it");
        }
    }

    /// <returns>Whether the boundary depends on the gain.</returns>
    public bool CheckBoundary()
    {
        var entries = NetworkTables.FormulasOf(root.Get(NetworkTables.Boundary))
            .Select(entry => (entry.Path, Meaning: Read(entry.Path, entry.Formula))).ToList();
        foreach (var (path, _) in entries.Where(entry => entry.Meaning.Varies))
            root.Refuse(path, $"is random or varies in x, which a controller cannot know; write only constants and `{Gain}`");
        return entries.Exists(entry => entry.Meaning.ReadsGain);
    }

    private void Define(string path, string name, Meaning meaning)
    {
        if (!Formula.IsName(name))
            root.Refuse(path, "is no name that a formula could read; use letters, digits and _, and not a function's name or pi");
        else if (!known.TryAdd(name, meaning))
            root.Refuse(path, "is a name that is taken; choose another");
    }

    private Meaning Read(string path, Formula formula)
    {
        foreach (string name in formula.Names.Distinct().Where(name => !known.ContainsKey(name)))
        {
            string hint = Spelling.Hint(name, known.Keys, "names");
            root.Refuse(path, $"reads `{PlainText.Excerpt(name)}`, which is not under [random] or earlier in [values]; {hint}");
        }

        var parts = formula.Names.Where(known.ContainsKey).Select(name => known[name]).ToList();
        var meaning = new Meaning(
            formula.Size + parts.Sum(part => part.Size), parts.Exists(part => part.Varies), parts.Exists(part => part.ReadsGain));
        if (meaning.Size <= MaxSize)
            return meaning;
        root.Refuse(path, $"has more than {MaxSize} parts once its names are written out; simplify it");
        return meaning with { Size = 1 };
    }

    private sealed record Meaning(double Size, bool Varies, bool ReadsGain);
}
