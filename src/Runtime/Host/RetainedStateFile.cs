using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using NLog;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Recording;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Loop;

namespace Stressloop.Runtime.Host;

/// <summary>
/// Carries a rig's <see cref="RetainedState"/> from one controller to the next, in the state folder. The position counts as lost whenever the
/// file cannot vouch for it: a ram without a sensor after an end that was not orderly, or a sensor that no longer reads what it did.
/// </summary>
public sealed class RetainedStateFile
{
    private const int Version = 2;
    private const long ReadPatienceNs = 500_000_000;

    // A hydraulic ram sags a little while it is switched off.
    private const double SamePlaceMm = 0.1;

    // Often enough that a controller which is killed in mid-stroke leaves a specimen that is known to be formed.
    private const double FormedMmBetweenSaves = 0.5;

    private readonly string path;
    private readonly ILogger logger;
    private ControlPlan plan;
    private (RetainedState Retained, ControlState State, bool Ended, SpecimenNote? Note)? kept;
    private bool hasComplained;

    /// <param name="stateFolder">Where the file goes.</param>
    /// <param name="resources">The rig's, which name the file.</param>
    /// <param name="plan">The controller's.</param>
    /// <param name="logger">Told of what is carried over or lost.</param>
    public RetainedStateFile(string stateFolder, IEnumerable<string> resources, ControlPlan plan, ILogger logger)
    {
        string rig = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', resources.Order(StringComparer.Ordinal)))));
        (path, this.plan, this.logger) = (Path.Combine(FolderIn(stateFolder), $"{rig}.json"), plan, logger);
    }

    /// <summary>Whether the left and the right ram's position is estimated from its commands, for want of a sensor.</summary>
    public (bool Left, bool Right) IsEstimated { get; init; }

    /// <summary>Names the calibration in force. A tare that was taken under another is not carried over.</summary>
    public string Calibration { get; init; } = "";

    /// <summary>What the last controller knew of its specimen, once <see cref="TakeOver"/> has run. Set it to what the next is to know.</summary>
    public SpecimenNote? Note { get; set; }

    private Workpiece? Specimen => plan.Law.Recipe is { } recipe && recipe.Steps[0].Searches() ? recipe.Specimen : null;

    private bool Estimates => IsEstimated.Left || IsEstimated.Right;

    /// <summary>Where the files of all rigs are.</summary>
    public static string FolderIn(string stateFolder) => Path.Combine(stateFolder, "rigs");

    public static RetainedStateFile Of(DeviceRig rig, string stateFolder, ControlPlan plan, ILogger logger)
    {
        bool Lacks(int end) => plan.Law.Driven.HasRam(end) && rig.Wiring.Find(Quantity.Position, end) is null;
        return new RetainedStateFile(stateFolder, rig.Resources, plan, logger) { IsEstimated = (Lacks(0), Lacks(1)), Calibration = rig.Wiring.Calibration };
    }

    /// <summary>What is still true of the rig as it reads now. From then on the file counts as in use.</summary>
    public RetainedState TakeOver(IRig rig)
    {
        // Without a reading, no saved reference can be vouched for.
        bool answers = rig.Read(MonotonicClock.NowNs + ReadPatienceNs, out var reading) == RigStatus.Ok;
        var readMm = answers ? reading.PositionMm : Ends.Both(double.NaN);
        var retained = Recall(readMm);
        if (retained.NeedsReference)
            logger.Warn("The rams' position has been lost. They may only be jogged back until `stressloop ctl reference` says where they are.");
        else if (retained.OriginMm != Ends.Zero)
            logger.Info("The position reference is carried over from the last run.");
        Save(new Saved(Version, retained, readMm - retained.OriginMm, Specimen, Ended: false, Calibration, Note));
        return retained;
    }

    /// <summary>Saves what has changed. Call it regularly from one thread, and once more when the loop has ended.</summary>
    public void Keep(ControlLoop loop)
    {
        // A loop that hung, failed or was cut short has left its last command in force for an unknown time.
        bool hasStopped = loop is { HasEnded: true, Stopped: true };
        var (retained, cycle) = (loop.Figures.Retained, loop.Log.Cycles.Latest());
        var (state, ended) = (cycle.State, hasStopped && !cycle.Enable);
        bool isKept = kept is { } last && (last.State, last.Ended, last.Note) == (state, ended, Note) && IsAlike(last.Retained, retained)
            && (cycle.Enable || last.Retained.ZeroMpa == retained.ZeroMpa);
        if (loop.Log.Cycles.Count == 0 || isKept)
            return;
        (kept, plan) = ((retained, state, ended, Note), loop.Plan);
        Save(new Saved(Version, retained, loop.Figures.Reading.PositionMm, Specimen, ended, Calibration, Note));
    }

    private static bool IsAlike(in RetainedState a, in RetainedState b) =>
        (a.OriginMm, a.NeedsReference, a.Specimen?.ContactMm) == (b.OriginMm, b.NeedsReference, b.Specimen?.ContactMm)
        && !(Math.Abs(a.Specimen?.FormedMm - b.Specimen?.FormedMm ?? 0) > FormedMmBetweenSaves);

    private RetainedState Recall(Ends readMm)
    {
        if (!File.Exists(path))
        {
            if (Estimates)
                logger.Warn("A ram has no position sensor, and no earlier run is known. Its position counts from where it stands now.");
            return default;
        }

        if (Load() is not { } saved)
            return new RetainedState { NeedsReference = true };
        Note = saved.Note;
        double? left = Origin(saved, 0, IsEstimated.Left, readMm), right = Origin(saved, 1, IsEstimated.Right, readMm);
        bool needsReference = saved.Retained.NeedsReference || left is null || right is null;
        var place = new RetainedState { OriginMm = new Ends(left ?? 0, right ?? 0), NeedsReference = needsReference };

        // Tare and strain are figures of one size of specimen.
        bool sameSize = Specimen is not null && saved.Specimen == Specimen;
        var zeroMpa = saved.Calibration == Calibration ? saved.Retained.ZeroMpa : Ends.Zero;
        return sameSize && !place.NeedsReference ? place with { ZeroMpa = zeroMpa, Specimen = saved.Retained.Specimen } : place;
    }

    /// <returns>Null if it is lost. A sensor that was never given a reference has its own.</returns>
    private static double? Origin(Saved saved, int end, bool isEstimated, Ends readMm)
    {
        var (originMm, positionMm) = (saved.Retained.OriginMm.At(end), saved.PositionMm.At(end));
        if (isEstimated)
            return saved.Ended ? -positionMm : null;
        return originMm == 0 || Math.Abs(readMm.At(end) - originMm - positionMm) <= SamePlaceMm ? originMm : null;
    }

    private Saved? Load()
    {
        try
        {
            return SavedJson.Read<Saved>(File.ReadAllBytes(path)) is { Format: >= 1 and <= Version } saved
                ? saved
                : throw new JsonException("It has another format.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or JsonException)
        {
            logger.Warn($"{path}: cannot be used. {e.Message}");
            return null;
        }
    }

    private void Save(Saved saved)
    {
        try
        {
            TextFile.WriteAtomically(path, Encoding.UTF8.GetString(SavedJson.Write(saved)) + "\n");
        }
        catch (InputException e)
        {
            if (!hasComplained)
                logger.Warn($"{e.Message} After a restart, set the reference with `stressloop ctl reference`.");
            hasComplained = true;
        }
    }

    /// <summary>The file. <paramref name="Ended"/> says that the rams were at rest at <paramref name="PositionMm"/> when the controller left.</summary>
    private sealed record Saved(
        int Format, [property: JsonPropertyName("bearings")] RetainedState Retained, Ends PositionMm, Workpiece? Specimen, bool Ended,
        string Calibration = "", SpecimenNote? Note = null);
}
