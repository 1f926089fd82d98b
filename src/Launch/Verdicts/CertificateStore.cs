using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Stressloop.Certification;
using Stressloop.Certification.Predicting;
using Stressloop.Config;
using Stressloop.Recording;
using Stressloop.Runtime.Os;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Launch.Verdicts;

/// <summary>
/// Verdicts, saved under the <see cref="Fingerprint"/> of all that they depend on. A file is a line with the version, the fingerprint and a
/// checksum, then the revision as JSON. Anything wrong with a file only means that the config is certified again.
/// </summary>
public sealed class CertificateStore(string stateFolder)
{
    /// <summary>The program's own command that reads a config's text and prints its revision.</summary>
    public const string ChildCommand = "internal-certify";

    private const int Version = 1;
    private const int MostFiles = 200;

    private static readonly RevisionJson Writer = new(new(SavedJson.Format) { TypeInfoResolver = null });

    private readonly string folder = Path.Combine(stateFolder, "certificates");

    public LessonStore Lessons { get; } = new(stateFolder);

    public static Revision RevisionOf(RigConfig config, Certificate certificate) => new(
        Path.GetFullPath(config.Path),
        config.Text,
        Fingerprint.Build,
        certificate.Certified,
        certificate.Reasons,
        JsonElement.Parse(certificate.ToJson()),
        ControlPlans.From(config, certificate.Plan))
    {
        NamedFiles = [.. ConfigKeys.NamedFiles(config).Select(NamedFile.Of)],
        MachineText = config.Machine?.Text,
        Specimen = config.Material.Flow is null ? null : new SpecimenFacts
        {
            Id = config.Label.Id,
            Batch = config.Label.Batch,
            Notes = config.Label.Notes,
            ListDigest = config.Label.ListDigest,
            AreaMm2 = config.Specimen.AreaMm2,
            DieFriction = config.Label.DieFriction,
            TemperatureC = config.Label.TemperatureC ?? config.Material.TemperatureC,
            HeatCapacityJCm3K = config.Label.HeatCapacityJCm3K,
            Tolerances = config.ResultTolerances is not { } given ? new() : new()
            {
                StressPercent = given.StressPercent,
                Strain = given.Strain,
                RatePercent = given.RatePercent,
                HeldLengthMm = given.HeldLengthMm,
            },
            Population = ExpectedMetal.Of(config, certificate),
            Press = new PressFacts
            {
                SensorLagS = (config.RigAsDeployed.SensorLagMs - config.RigAsDeployed.PositionLagMs) / 1e3,
                StiffnessTolerance = config.Tolerance.FrameStiffness,
                GaugeLengthMm = config.Specimen.LengthMm / config.Extensometer?.LengthPerGauge,
                MachineFile = config.Machine is { } machine ? Path.GetFullPath(machine.Path) : null,
                Machine = LessonStore.MachineOf(config),
                MachineDate = config.Machine?.Measured.Date,
            },
        },
    };

    /// <summary>Certifies in a process of its own, which takes its garbage and its threads with it, and saves the verdict.</summary>
    /// <exception cref="InputException">The config cannot be certified as it stands, or it changed meanwhile.</exception>
    public Revision Certify(RigConfig config, bool simulated = false)
    {
        string fingerprint = Fingerprint.Of(config);
        string[] arguments = [ChildCommand, "--", config.Path, stateFolder, simulated ? bool.TrueString : bool.FalseString];
        var revision = SavedJson.Read<Revision>(Encoding.UTF8.GetBytes(ChildProcess.Run(arguments, config.Text)));
        if (revision.Build != Fingerprint.Build || revision.MachineText != config.Machine?.Text || Fingerprint.Of(config) != fingerprint)
            throw new InputException(
                $"{config.Path}: a file that it names, or the program, changed while it was being certified; start again");
        Save(fingerprint, revision);
        return revision;
    }

    /// <returns>The saved verdict on exactly this config; null if there is none.</returns>
    public Revision? Find(RigConfig config)
    {
        string fingerprint = Fingerprint.Of(config);
        try
        {
            return File.ReadAllLines(PathOf(fingerprint)) is [var heading, var json] && heading == Heading(fingerprint, json)
                ? SavedJson.Read<Revision>(Encoding.UTF8.GetBytes(json))
                : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Save(string fingerprint, Revision revision)
    {
        string json = JsonSerializer.Serialize(revision, Writer.Revision);
        try
        {
            TextFile.WriteAtomically(PathOf(fingerprint), $"{Heading(fingerprint, json)}\n{json}\n");
            foreach (var old in new DirectoryInfo(folder).GetFiles("*.certificate").OrderByDescending(file => file.LastWriteTimeUtc).Skip(MostFiles))
                old.Delete();
        }
        catch (Exception e) when (e is InputException or IOException or UnauthorizedAccessException)
        {
            // A full disk costs the next start some seconds; it must not cost this one.
        }
    }

    private static string Heading(string fingerprint, string json) =>
        $"stressloop certificate {Version} {fingerprint} {Fingerprint.Of(Encoding.UTF8.GetBytes(json))}";

    private string PathOf(string fingerprint) => Path.Combine(folder, $"{fingerprint}.certificate");
}

/// <summary>Generated, because finding the properties by reflection takes longer than a design does.</summary>
[JsonSerializable(typeof(Revision))]
internal sealed partial class RevisionJson : JsonSerializerContext;
