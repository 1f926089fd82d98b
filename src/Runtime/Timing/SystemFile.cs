namespace Stressloop.Runtime.Timing;

internal static class SystemFile
{
    /// <summary>A setting under /sys or /proc; null where this kernel has none.</summary>
    public static string? Read(string path)
    {
        try
        {
            return File.ReadAllText(path).Trim();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
