using System.IO.Hashing;
using System.Reflection;
using System.Text;
using Stressloop.Certification;
using Stressloop.Setup;

namespace Stressloop.Launch.Verdicts;

/// <summary>
/// Hashes that change whenever a verdict could. They guard against accident; whoever can write the state folder is trusted.
/// </summary>
public static class Fingerprint
{
    /// <summary>The code that reads configs, certifies and controls, the libraries that compute for it, and the runtime beneath.</summary>
    public static string Build { get; } =
        Hash([Environment.Version.ToString(), .. Parts(typeof(Certifier).Assembly, []).Order(StringComparer.Ordinal)]);

    /// <summary>The build, the config's place and text, and the content of every file that it names.</summary>
    public static string Of(RigConfig config) =>
        Hash([Build, Path.GetFullPath(config.Path), config.Text, .. ConfigKeys.NamedFiles(config).Select(HashFile)]);

    public static string Of(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(XxHash128.Hash(bytes));

    private static string Hash(IEnumerable<string> parts) => Of(Encoding.UTF8.GetBytes(string.Join('\0', parts)));

    private static string HashFile(string path)
    {
        var hash = new XxHash128();
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        hash.Append(file);
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    // A deterministic build derives a module's id from its content. Other libraries count by their version.
    private static HashSet<string> Parts(Assembly assembly, HashSet<string> parts)
    {
        parts.Add(assembly.ManifestModule.ModuleVersionId.ToString());
        foreach (var reference in assembly.GetReferencedAssemblies().Where(reference => parts.Add(reference.FullName)))
        {
            if (reference.Name!.StartsWith("Stressloop.", StringComparison.Ordinal))
                Parts(Assembly.Load(reference), parts);
        }

        return parts;
    }
}
