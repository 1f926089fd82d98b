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
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(25);

    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(200);

    // Some editors move the old file away before they write the new one.
    private static readonly TimeSpan MissingTheFile = TimeSpan.FromSeconds(1);

    private FileSight? last;
    private FileSight? reported;
    private TimeSpan since;

    /// <param name="sight">What the file holds.</param>
    /// <param name="now">When that was, from any origin.</param>
    public SaveState Look(FileSight sight, TimeSpan now)
    {
        if (last is null && sight.Text == textAtStart)
            reported = last = sight;
        if (sight != last)
        {
            // Whatever the file settles to is reported, even if it is the same again, since a change has been announced.
            (last, since, reported) = (sight, now, sight.Text is null ? reported : null);
            return sight.Text is null ? SaveState.Nothing : SaveState.Begun;
        }

        if (sight == reported || now - since < (sight.Text is null ? MissingTheFile : Settling))
            return SaveState.Nothing;
        reported = sight;
        return SaveState.Settled;
    }
}

internal enum SaveState
{
    Nothing,

    /// <summary>The file has just changed, and may change again.</summary>
    Begun,

    /// <summary>It has stopped changing. This is said once.</summary>
    Settled,
}
