using Stressloop.Config;
using Stressloop.Launch.Verdicts;
using Stressloop.Rigs;
using Stressloop.Setup;

namespace Stressloop.Launch.Specimens;

/// <summary>Puts a new specimen into a served press each time that a file is saved.</summary>
public sealed class SpecimenFeed(string path, RigConfig config, ExchangeablePress press)
{
    private FileSight taken = FileSight.Of(path), last = FileSight.Of(path);

    /// <summary>Puts in the specimen that the file describes, if there is a file.</summary>
    /// <exception cref="InputException">It describes none.</exception>
    public void Begin()
    {
        if (taken.Text is { } text)
            Exchange(text);
    }

    /// <summary>Call it regularly while the drives are off. A save counts once the file has stopped changing.</summary>
    /// <returns>What happened, if anything did.</returns>
    public string? Look()
    {
        var (before, now) = (last, last = FileSight.Of(path));
        if (now != before || now == taken || now.Text is not { } text)
            return null;
        taken = now;
        try
        {
            Exchange(text);
            return "A new specimen is in the press.";
        }
        catch (InputException e)
        {
            return PlainText.OneLine($"The specimen stays, because {path} describes none: {e.Message}");
        }
    }

    private void Exchange(string text) => press.Exchange(Reload.NextSpecimen(config, text));
}
