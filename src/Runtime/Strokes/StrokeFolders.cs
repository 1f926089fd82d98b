using Stressloop.Recording;

namespace Stressloop.Runtime.Strokes;

/// <summary>A stroke's folder is hidden until it is a whole result. Its name says whether it is being recorded, or waits to be worked out.</summary>
public static class StrokeFolders
{
    /// <summary>The program's own command that works out the strokes named, and prints each result's name, or a warning after an exclamation mark.</summary>
    public const string ChildCommand = "internal-results";

    public const string Recording = "stroke" + RecordingFormat.Extension, Report = "report.html";

    /// <summary>Begins the names of the files, beside the strokes' folders, that gather a whole batch.</summary>
    public const string BatchPrefix = "batch-";

    private const string Open = ".recording-", Closed = ".waiting-";

    /// <summary>Oldest first.</summary>
    public static IEnumerable<string> Waiting(string results) => Directory.GetDirectories(results, Closed + "*").Order(StringComparer.Ordinal);

    internal static string Name(string results, string runName, int stroke) => Path.Combine(results, $"{Open}{runName}-{stroke:D6}");

    internal static string WhenClosed(string folder) => Path.Combine(Path.GetDirectoryName(folder)!, Closed + Path.GetFileName(folder)[Open.Length..]);

    internal static void Close(string folder) => Directory.Move(folder, WhenClosed(folder));

    /// <summary>Closes the strokes of controllers that were killed. One that is still at work holds its file, and is left alone.</summary>
    internal static void CloseAbandoned(string results)
    {
        foreach (string folder in Directory.GetDirectories(results, Open + "*"))
        {
            try
            {
                new FileStream(Path.Combine(folder, Recording), FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
                Close(folder);
            }
            catch (Exception e) when (e is IOException or UnauthorizedAccessException)
            {
                // It is in use, or has no recording.
            }
        }
    }
}
