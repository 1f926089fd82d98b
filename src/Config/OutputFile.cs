namespace Stressloop.Config;

/// <summary>Checks a file that a command is asked to write, before the work that would fill it.</summary>
public static class OutputFile
{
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

    private static string Resolved(string path) =>
        path.Length == 0 ? path : (File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName : null) ?? Path.GetFullPath(path);
}
