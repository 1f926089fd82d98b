using System.IO.Hashing;
using System.Reflection;
using System.Text;

namespace Stressloop.Recording;

/// <summary>What a <see cref="Revision.Build"/> holds.</summary>
public static class BuildId
{
    /// <summary>A hash of this assembly, the code that it uses, and the runtime beneath.</summary>
    public static string Of(Assembly assembly)
    {
        string[] parts = [Environment.Version.ToString(), .. Parts(assembly, []).Order(StringComparer.Ordinal)];
        return Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(string.Join('\0', parts))));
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
