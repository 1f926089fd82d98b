using Stressloop.Config;

namespace Stressloop.Runtime.Os;

/// <summary>Where a controller keeps things. Nothing is written beside the config, whose folder may be read-only.</summary>
public static class Folders
{
    private const string Product = "stressloop";
    private const string ServiceSockets = "/run/stressloop";
    private const string TemporaryPrefix = "stressloop.run-";

    // A socket's path must fit 108 bytes, its name included.
    private const int LongestSocketFolder = 85;

    private const UnixFileMode OwnerAndGroup =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute | UnixFileMode.GroupRead | UnixFileMode.GroupExecute;

    // For a user without a home. It is made afresh, because a known name in a shared folder could hold another user's certificates.
    private static readonly Lazy<string> Temporary = new(() => Directory.CreateTempSubdirectory(TemporaryPrefix).FullName);

    private static string? UserState =>
        Variable("XDG_STATE_HOME") is { } state ? Path.Combine(state, Product)
        : OperatingSystem.IsWindows() ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData), Product)
        : Variable("HOME") is { } home ? Path.Combine(home, ".local", "state", Product)
        : null;

    private static string? UserSockets => UserState is { } state ? Path.Combine(state, "sockets") : null;

    /// <summary>The folder for certificates, recordings and the change log: the service's, or the user's, or a temporary one.</summary>
    public static string DefaultState() => LastingState() ?? Temporary.Value;

    /// <summary>The same; null where it would be temporary, and so of no use to a later command.</summary>
    public static string? LastingState() => new[] { Variable("STATE_DIRECTORY"), UserState }.FirstOrDefault(IsWritable);

    /// <summary>A service has one socket with a fixed name. A user's runs each have their own.</summary>
    public static string DefaultSocket()
    {
        if (Variable("RUNTIME_DIRECTORY") is { } service && IsWritable(service))
            return Path.Combine(service, "control.sock");
        bool usable = System.Text.Encoding.UTF8.GetByteCount(UserSockets ?? "") <= LongestSocketFolder && IsWritable(UserSockets);
        return Path.Combine(usable ? UserSockets! : Temporary.Value, $"{Environment.ProcessId}.sock");
    }

    /// <summary>Every socket in a default place. Some may be left from a controller that was killed.</summary>
    public static IEnumerable<string> KnownSockets(string extension = ".sock")
    {
        var readable = new EnumerationOptions { IgnoreInaccessible = true };
        string[] temporary = Directory.GetDirectories(Path.GetTempPath(), TemporaryPrefix + "*", readable);
        string?[] folders = [ServiceSockets, Variable("RUNTIME_DIRECTORY"), UserSockets, .. temporary];
        return folders.Distinct().Where(Directory.Exists).SelectMany(folder => Directory.GetFiles(folder!, "*" + extension, readable));
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static bool IsWritable(string? folder)
    {
        if (folder is null)
            return false;
        try
        {
            _ = OperatingSystem.IsWindows() ? Directory.CreateDirectory(folder) : Directory.CreateDirectory(folder, OwnerAndGroup);
            return OutputFile.CanWriteIn(folder);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
