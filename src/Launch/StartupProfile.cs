using System.Runtime;

namespace Stressloop.Launch;

/// <summary>
/// Starting up is mostly compiling. The runtime can note what it compiled, and at the next start compile that ahead on another core. It
/// rewrites its notes in place, so each process works on a copy of its own, which replaces the shared one in a single step.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private readonly string shared;
    private readonly string own;

    public StartupProfile(string stateFolder)
    {
        shared = Path.Combine(Path.GetFullPath(stateFolder), "startup.profile");
        own = $"{shared}.{Environment.ProcessId}";
        Try(() => File.Copy(shared, own, overwrite: true));
        ProfileOptimization.SetProfileRoot(Path.GetDirectoryName(own)!);
        ProfileOptimization.StartProfile(Path.GetFileName(own));
    }

    /// <summary>Ends the profile and keeps it. Call it when the start is complete, before the loop is armed.</summary>
    public void Keep()
    {
        ProfileOptimization.StartProfile(null);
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
