using System.IO.Hashing;

namespace Stressloop.Recording;

/// <summary>A file that a config names, such as a profile, with a hash of what it held when the config was judged.</summary>
public sealed record NamedFile(string Path, string? Hash)
{
    /// <summary>As it is now; without a hash if it cannot be read.</summary>
    public static NamedFile Of(string path)
    {
        try
        {
            var hash = new XxHash128();
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            hash.Append(file);
            return new NamedFile(path, Convert.ToHexStringLower(hash.GetCurrentHash()));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return new NamedFile(path, null);
        }
    }

    public bool HasChanged() => Of(Path) != this;
}
