namespace Stressloop.Config;

/// <summary>Reads a TOML file against its declarations, and lists everything that is wrong with it at once.</summary>
public static class ConfigFile
{
    public const int MaxBytes = 1 << 20;

    /// <exception cref="InputException">The file cannot be read, or has problems.</exception>
    public static T Load<T>(string path, Shape<T> shape) => Parse(TextFile.Read(path, MaxBytes), path, shape);

    /// <summary>Reads text as if it were the file at <paramref name="path"/>, which names it in messages and anchors relative paths.</summary>
    /// <exception cref="InputException">The text has problems.</exception>
    public static T Parse<T>(string text, string path, Shape<T> shape, Include? include = null)
    {
        var site = new Site(path, "", []);
        object? value = TomlTree.Parse(text, site) is { } root && include?.FillIn(root, site) != false ? shape.Read(root, site) : null;
        return value is T valid && site.Problems.Count == 0 ? valid : throw new InputException([.. site.Problems.OrderBy(problem => problem.Line)]);
    }

    /// <exception cref="InputException">The text is not TOML.</exception>
    public static void CheckSyntax(string text, string path)
    {
        var site = new Site(path, "", []);
        if (TomlTree.Parse(text, site) is null || site.Problems.Count > 0)
            throw new InputException([.. site.Problems]);
    }

    /// <summary>Whether the text has a top-level key or table of this name, to tell one kind of file from another.</summary>
    public static bool HasKey(string text, string name) => TomlTree.Parse(text, new Site("", "", []))?.Entries!.ContainsKey(name) ?? false;
}
