using System.Text.RegularExpressions;

namespace Stressloop.Cli.Tests;

/// <summary>Which folders of a project use the types of which others, read from its sources. The project's root is ".".</summary>
internal static partial class SourceFolders
{
    public static ILookup<string, string> Uses(string projectFolder)
    {
        var files = Directory.GetFiles(projectFolder, "*.cs", SearchOption.AllDirectories)
            .Select(path => new Source(Path.GetRelativePath(projectFolder, Path.GetDirectoryName(path)!), File.ReadAllText(path)))
            .Where(file => file.Namespace.Length > 0) // The entry point has none, and nothing can use it.
            .ToList();
        var uses =
            from user in files
            from used in files
            where user.Folder != used.Folder && user.Sees(used.Namespace) && user.Names.Overlaps(used.Types)
            select (User: user.Folder, Used: used.Folder);
        return uses.Distinct().ToLookup(use => use.User, use => use.Used);
    }

    [GeneratedRegex(@"//.*|(?<!\$)""[^""\n]*""")]
    private static partial Regex CommentOrText();

    [GeneratedRegex(@"^(?:public|internal) (?:\w+ )*(?:class|record|struct|interface|enum) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^namespace (.*);", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();

    /// <summary>A capitalised name that is neither a member of something nor the name of one that is being declared or set.</summary>
    [GeneratedRegex(@"(?<![.\w])[A-Z]\w*\b(?! =| \{ get)")]
    private static partial Regex Name();

    private sealed record Source(string Folder, string Text)
    {
        public string Namespace { get; } = NamespaceLine().Match(Text).Groups[1].Value;

        public List<string> Types { get; } = [.. Declaration().Matches(Text).Select(match => match.Groups[1].Value)];

        public HashSet<string> Names { get; } = [.. Name().Matches(CommentOrText().Replace(Text, "")).Select(match => match.Value)];

        public bool Sees(string other) =>
            $"{Namespace}.".StartsWith($"{other}.", StringComparison.Ordinal) || Text.Contains($"using {other};", StringComparison.Ordinal);
    }
}
