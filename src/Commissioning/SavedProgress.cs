using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Stressloop.Commissioning.Measuring;
using Stressloop.Config;
using Stressloop.Hal.Devices;
using Stressloop.Recording;
using Stressloop.Setup;

namespace Stressloop.Commissioning;

/// <summary>
/// Keeps the findings of a run in the state folder until it ends. They serve only the same request to the same build under the same
/// calibration, and only for as long as the press can be taken to be the same.
/// </summary>
internal sealed class SavedProgress(CommissionRequest request, RigConfig config, Wiring wiring, string stateFolder)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(1);

    private readonly string path = Path.Combine(stateFolder, $"commission-{NameOf(request, config, wiring)}.json");

    /// <summary>Null if there are none, or they are old or damaged.</summary>
    public Findings? Load()
    {
        try
        {
            return DateTime.UtcNow - File.GetLastWriteTimeUtc(path) < Lifetime ? SavedJson.Read<Findings>(File.ReadAllBytes(path)) : null;
        }
        catch (Exception e) when (e is IOException or JsonException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Save(Findings findings) => TextFile.WriteAtomically(path, Encoding.UTF8.GetString(SavedJson.Write(findings)));

    public void Forget() => File.Delete(path);

    private static string NameOf(CommissionRequest request, RigConfig config, Wiring wiring)
    {
        var scalings = wiring.Signals.Select(signal => $"{signal.Channel} {signal.Scaling.Scale} {signal.Scaling.Zero}");
        string what = $"{typeof(Findings).Module.ModuleVersionId} {Path.GetFullPath(config.Path)} {request.Url} {request.UpToKn} {config.Text}"
            + $" {config.Machine?.Text} {string.Join(' ', scalings)}";
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(what)), 0, 8);
    }
}
