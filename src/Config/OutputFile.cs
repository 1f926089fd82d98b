namespace Stressloop.Config;

/// <summary>A file that a command is asked to write.</summary>
public static class OutputFile
{
    /// <summary>Call it before the work that would fill the file.</summary>
    /// <exception cref="InputException">The path is a folder, or one of the command's own inputs, or no file can be made there.</exception>
    public static void Check(string option, string? path, params IEnumerable<string> inputs)
    {
        if (path is null)
            return;
        if (path.Length == 0 || Directory.Exists(path))
            throw new InputException($"{option}: `{path}` is not a file's name; name the file to write");
        if (inputs.Any(input => Resolved(input) == Resolved(path)))
            throw new InputException($"{option}: {path} is this command's input and would be lost; name another file");
        if (!File.Exists(path) && NearestExisting(path) is var place && !CanWriteIn(place))
            throw new InputException($"{option}: {path} cannot be made, because {place} is no folder that you can write to; name a file elsewhere");
    }

    /// <summary>The same for all of a command's outputs, no two of which may be one file.</summary>
    public static void CheckAll(IReadOnlyCollection<string> inputs, params IEnumerable<(string Option, string? Path)> outputs)
    {
        Dictionary<string, string> taken = [];
        foreach (var (option, path) in outputs)
        {
            Check(option, path, inputs);
            if (path is not null && !taken.TryAdd(Resolved(path), option))
                throw new InputException($"{option}: names the same file as {taken[Resolved(path)]}; name another");
        }
    }

    /// <summary>Finds out by trying, since rights, read-only mounts and sandboxes can all stand in the way.</summary>
    public static bool CanWriteIn(string folder)
    {
        try
        {
            File.Create(Path.Combine(folder, $".{Environment.ProcessId}.{Environment.CurrentManagedThreadId}.probe"), 1, FileOptions.DeleteOnClose).Dispose();
            return true;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    public static void MakeFolderFor(string path) => Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);

    private static string NearestExisting(string path)
    {
        string place = Path.GetFullPath(path);
        while (!Path.Exists(place) && Path.GetDirectoryName(place) is { } parent)
            place = parent;
        return place;
    }

    private static string Resolved(string path) =>
        path.Length == 0 ? path : (File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName : null) ?? Path.GetFullPath(path);
}
