using System.Text.Json;
using System.Text.Json.Serialization;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Timing;

namespace Stressloop.Runtime.Remote;

/// <summary>A running controller's answer to any request. Pairs are left, right.</summary>
public sealed record ControllerStatus
{
    /// <summary>Why the command was not carried out; null if it was.</summary>
    public string? Refusal { get; init; }

    /// <summary>In the answer to <c>hold</c>: what its renewals must name.</summary>
    public int? Ticket { get; init; }

    public required ControlState State { get; init; }

    /// <summary>The first cause of the present trip.</summary>
    public required Fault? Fault { get; init; }

    /// <summary>What is wrong now: while idle, the reason for not being ready.</summary>
    public required Fault? Obstacle { get; init; }

    /// <summary>The assumptions that the present or the last stroke has broken.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether the position has been lost, so that nothing may load until a reference is set.</summary>
    public bool NeedsReference { get; init; }

    /// <summary>The newest readings that could be trusted, as engineering stress: force over the initial area.</summary>
    public required IReadOnlyList<double> StressMpa { get; init; }

    public required IReadOnlyList<double> PositionMm { get; init; }

    /// <summary>As commanded.</summary>
    public required IReadOnlyList<double> VelocityMmS { get; init; }

    public required IReadOnlyList<double> GainMmSPerMpa { get; init; }

    /// <summary>In the units of the readings; null when the law aims at no stress.</summary>
    public required double? TargetMpa { get; init; }

    /// <summary>Turns a reading or the target into the recipe's measure of stress.</summary>
    public required double MeasurePerReading { get; init; }

    /// <summary>Whether that measure is true stress, rather than engineering stress.</summary>
    public bool TrueStress { get; init; }

    /// <summary>The mean reading of the driven ends, in that measure. It is the stress that people are shown.</summary>
    public double RecipeStressMpa { get; init; }

    /// <summary>In that measure; null unless the law is aiming at a stress, or has only one.</summary>
    public double? RecipeTargetMpa { get; init; }

    /// <summary>Null for a linear material.</summary>
    public double? ForceKn { get; init; }

    /// <summary>How the present specimen's last stroke ended; null before it and while it runs.</summary>
    public Ending? LastStroke { get; init; }

    /// <summary>The true plastic strain; 0 without a recipe.</summary>
    public double Strain { get; init; }

    /// <summary>The fields that are not named here, among them one for each <see cref="Accessory"/>.</summary>
    [JsonExtensionData]
    public Dictionary<string, JsonElement> Others { get; set; } = [];

    /// <summary>The index of the recipe step.</summary>
    public required int Step { get; init; }

    /// <summary>Since the loop was armed. It stands still if the loop hangs.</summary>
    public required double UptimeS { get; init; }

    /// <summary>Since the last start; null unless running.</summary>
    public required double? RunTimeS { get; init; }

    public required int PeriodUs { get; init; }

    public required long Cycles { get; init; }

    /// <summary>Cycles that were skipped.</summary>
    public required long Overruns { get; init; }

    public required Percentiles LatencyUs { get; init; }

    public required Percentiles ComputeUs { get; init; }

    /// <summary>By the loop's thread since it was armed.</summary>
    public required long AllocatedBytes { get; init; }

    /// <summary>Garbage collections that could have stalled a moving ram.</summary>
    public required int Collections { get; init; }

    public required long DroppedRecords { get; init; }

    public required int ProcessId { get; init; }

    /// <summary>A full path.</summary>
    public required string ConfigPath { get; init; }

    /// <summary>The calibration in force, or its absence, in words; null on the simulated press.</summary>
    public string? Calibration { get; init; }

    public required bool Simulated { get; init; }

    public required bool Certified { get; init; }

    /// <summary>Counts the changes of the config in force, from 0.</summary>
    public required int Revision { get; init; }

    /// <summary>How many edits and rollbacks have had a verdict.</summary>
    public required int Edits { get; init; }

    public required EditReport? LastEdit { get; init; }

    /// <summary>Null if what is in force is what was last asked for. Otherwise a start is refused.</summary>
    public Change? Change { get; init; }

    /// <summary>As <see cref="LastEdit"/>, but never about a specimen that was handed in.</summary>
    public EditReport? LastSave { get; init; }

    /// <summary>The same while it stands against a start.</summary>
    public EditReport? RefusedSave { get; init; }

    /// <summary>Why the last specimen that was handed in is not in force; null if it is.</summary>
    public EditReport? RefusedSpecimen { get; init; }

    /// <summary>The specimen that the last controller was given, until another is loaded.</summary>
    public SpecimenNote? DroppedSpecimen { get; init; }

    public bool CanRollBack { get; init; }

    public string? SpecimenId { get; init; }

    /// <summary>Whether the rams have borne on this specimen.</summary>
    public bool SpecimenUsed { get; init; }

    /// <summary>Whether a start is refused for that.</summary>
    public bool SpecimenSpent { get; init; }

    /// <summary>The revision that brought this specimen.</summary>
    public int SpecimenRevision { get; init; }

    public bool UnderLoad { get; init; }

    /// <summary>Whether the next specimen is refused for that.</summary>
    public bool MustUnload { get; init; }

    /// <summary>Null if strokes get no results.</summary>
    public string? ResultsDir { get; init; }

    /// <summary>Whether a stroke has begun whose result is not there yet.</summary>
    public bool ResultPending { get; init; }

    /// <summary>The folder of the newest result. It is whole, and on the disk.</summary>
    public string? LastResult { get; init; }

    /// <summary>The same, but null unless it is that of the newest stroke.</summary>
    public string? StrokeResult { get; init; }

    /// <summary>Whether a result is being worked out again, with what was measured.</summary>
    public bool Evaluating { get; init; }

    /// <summary>Why the last one could not be; null if it was.</summary>
    public string? EvaluationProblem { get; init; }

    public bool HasDrivesOn() => State.AllowsMotion();

    /// <summary>Null for a sensor that is missing or broken, and for an output that is off.</summary>
    public double? ValueOf(Accessory accessory) =>
        Others.GetValueOrDefault(accessory.Info().Key.Value) is { ValueKind: JsonValueKind.Number } value ? value.GetDouble() : null;
}
