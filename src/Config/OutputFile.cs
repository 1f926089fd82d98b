namespace Stressloop.Config;

/// <summary>A file that a command is asked to write.</summary>
public static class OutputFile
{
    /// <summary>Call it before the work that would fill the file.</summary>
    /// <exception cref="InputException">The path is a folder, or one of the command's own inputs.</exception>
    public static void Check(string option, string? path, params IEnumerable<string> inputs)
    {
        if (path is null)
            return;
        if (path.Length == 0 || Directory.Exists(path))
            throw new InputException($"{option}: `{path}` is not a file's name; name the file to write");
        if (inputs.Any(input => Resolved(input) == Resolved(path)))
            throw new InputException($"{option}: {path} is this command's input and would be lost; name another file");
    }

    public static void MakeFolderFor(string path) => Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);

    private static string Resolved(string path) =>
        path.Length == 0 ? path : (File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName : null) ?? Path.GetFullPath(path);
}
