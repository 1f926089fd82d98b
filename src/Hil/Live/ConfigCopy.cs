using System.Text.RegularExpressions;
using Stressloop.Config;
using Stressloop.Hil.Scenarios;
using Stressloop.Setup;

namespace Stressloop.Hil.Live;

/// <summary>A config in a scratch folder, for a controller to run and a scenario to edit.</summary>
internal sealed partial class ConfigCopy
{
    private readonly string home;
    private string text;

    public ConfigCopy(RigConfig original, string path)
    {
        (home, text, Path) = (System.IO.Path.GetDirectoryName(original.Path)!, original.Text, path);
        Save([]);
    }

    public string Path { get; }

    /// <summary>Saves by rename, as most editors do.</summary>
    public void Save(IEnumerable<ConfigChange> changes)
    {
        text = ConfigChange.Apply(text, changes);
        File.WriteAllText(Path + ".new", Quoted().Replace(text, Anchor));
        File.Move(Path + ".new", Path, overwrite: true);
    }

    [GeneratedRegex("""(?<quote>["'])(?<name>[^"'\n]+)\k<quote>""")]
    private static partial Regex Quoted();

    /// <summary>Text that names a file beside the original must still name it from here.</summary>
    private string Anchor(Match quoted)
    {
        string file = System.IO.Path.Combine(home, quoted.Groups["name"].Value);
        return File.Exists(file) ? TomlText.Quote(file) : quoted.Value;
    }
}
