using Stressloop.Config;

namespace Stressloop.Launch.Verdicts;

/// <summary>What a look at a file found: its text, or why there is none.</summary>
internal sealed record FileSight(string? Text, string? Problem, DateTime Written = default)
{
    public static FileSight Of(string path)
    {
        try
        {
            return new FileSight(TextFile.Read(path, ConfigFile.MaxBytes), null, File.GetLastWriteTimeUtc(path));
        }
        catch (InputException e)
        {
            return new FileSight(null, e.Message);
        }
    }
}

/// <summary>
/// Tells when a file has been saved, from regular looks at it. Looking by name works however an editor saves: in place, by rename, through
/// a link or over a network. A save counts once the file has stopped changing.
/// </summary>
internal sealed class SaveDetector(string textAtStart)
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    private const int LooksToSettle = 4;

    // Some editors move the old file away before they write the new one.
    private const int LooksToMissTheFile = 20;

    private FileSight? last;
    private FileSight? reported;
    private int looks;

    /// <returns>Whether this is a save that has settled and has not been reported yet.</returns>
    public bool IsNewSave(FileSight sight)
    {
        reported ??= sight.Text == textAtStart ? sight : new FileSight(textAtStart, null);
        (looks, last) = (sight == last ? looks + 1 : 0, sight);
        if (looks != (sight.Text is null ? LooksToMissTheFile : LooksToSettle) || sight == reported)
            return false;
        reported = sight;
        return true;
    }
}
