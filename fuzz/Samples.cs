using System.Text;
using Stressloop.Support;

namespace Stressloop.Fuzz;

/// <summary>Seeds from the checkout, and a place for inputs that a parser takes as files.</summary>
internal static class Samples
{
    // The fuzzer kills this process, so fuzz/run names a temporary folder that it removes itself.
    private static readonly string Folder = Directory.CreateTempSubdirectory("stressloop-fuzz-").FullName;

    public static string PathOf(string name) => Path.Combine(Folder, name);

    public static string Save(string name, byte[] content)
    {
        File.WriteAllBytes(PathOf(name), content);
        return PathOf(name);
    }

    /// <summary>Without their comments, in which a change would be wasted.</summary>
    public static IEnumerable<byte[]> Toml(string folder, Func<string, bool> isWanted) =>
        Directory.GetFiles(Repo.PathOf(folder), "*.toml", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .Select(file => string.Concat(File.ReadLines(file).Select(line => line.Split('#')[0].Trim() + "\n").Where(line => line != "\n")))
            .Where(isWanted)
            .Select(Encoding.UTF8.GetBytes);

    public static IEnumerable<byte[]> Texts(params string[] texts) => texts.Select(Encoding.UTF8.GetBytes);
}
