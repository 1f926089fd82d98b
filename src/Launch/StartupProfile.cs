using System.Runtime;

namespace Stressloop.Launch;

/// <summary>
/// Starting up is mostly compiling. The runtime can note what it compiled, and at the next start compile that ahead on another core. It
/// rewrites its notes in place, so each process works on a copy of its own, which replaces the shared one in a single step.
/// </summary>
public sealed class StartupProfile : IDisposable
{
    private readonly string shared;
    private readonly string own;
    private readonly bool isPublished;

    /// <param name="stateFolder">Where the notes are kept.</param>
    /// <param name="command">Each has its own. Notes that were published with the program come first, because kept ones only grow.</param>
    public StartupProfile(string stateFolder, string command)
    {
        string name = $"{command}.profile", published = Path.Combine(AppContext.BaseDirectory, name);
        shared = Path.Combine(Path.GetFullPath(stateFolder), name);
        own = $"{shared}.{Environment.ProcessId}";
        isPublished = File.Exists(published);
        Try(() => File.Copy(isPublished ? published : shared, own, overwrite: true));
        ProfileOptimization.SetProfileRoot(Path.GetDirectoryName(own)!);
        ProfileOptimization.StartProfile(Path.GetFileName(own));
    }

    /// <summary>Ends the profile and keeps it. Call it when all has been compiled, and before a loop is armed.</summary>
    public void Keep()
    {
        ProfileOptimization.StartProfile(null);
        if (!isPublished)
            Try(() => File.Move(own, shared, overwrite: true));
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        Try(() => File.Delete(own));
    }

    private static void Try(Action action)
    {
        try
        {
            action();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // Without a profile, a start is only slower.
        }
    }
}
