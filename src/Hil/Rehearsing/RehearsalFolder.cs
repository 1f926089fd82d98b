using Stressloop.Config;
using Stressloop.Runtime.Host;

namespace Stressloop.Hil.Rehearsing;

/// <summary>All that a rehearsal writes. It shares nothing with a real controller, whatever folders the config names.</summary>
internal sealed class RehearsalFolder(string path)
{
    private const string Resources = "example/";

    public string State => Path.Combine(path, "state");

    public string Results => Path.Combine(path, "results");

    /// <summary>Keeps a second rehearsal out, until it is disposed or this process ends.</summary>
    /// <exception cref="InputException">The folder cannot be written, or is in use.</exception>
    public IDisposable Claim()
    {
        string claim = Path.Combine(State, "rehearsal.lock");
        try
        {
            Directory.CreateDirectory(State);
            return new FileStream(claim, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string why = e is IOException && File.Exists(claim) ? "is in use by another rehearsal" : "cannot be written";
            throw new InputException(PlainText.OneLine($"{path}: {why}; name another folder with --dir"), e);
        }
    }

    /// <summary>Copies the hydraulic example here, to be edited and commissioned. A file that is there already stays.</summary>
    /// <returns>The config of its hot stroke.</returns>
    public string Example()
    {
        var program = typeof(RehearsalFolder).Assembly;
        foreach (string name in program.GetManifestResourceNames().Where(name => name.StartsWith(Resources, StringComparison.Ordinal)))
        {
            string file = Path.Combine(path, name[Resources.Length..]);
            using var text = new StreamReader(program.GetManifestResourceStream(name)!);
            if (!Path.Exists(file))
                TextFile.WriteAtomically(file, text.ReadToEnd());
        }

        return Path.Combine(path, "hot-steel.toml");
    }

    /// <summary>A new press has its rams at zero and a new specimen, so what a controller knew of an earlier one must go.</summary>
    public void ForgetEarlierPresses()
    {
        string rigs = RetainedStateFile.FolderIn(State);
        if (Directory.Exists(rigs))
            Directory.Delete(rigs, recursive: true);
    }
}
