using Stressloop.Controller;
using Stressloop.Controller.Guards;
using Stressloop.Recording;
using Stressloop.Runtime.Timing;

namespace Stressloop.Reports.Running;

/// <summary>The figures and events of a recording, gathered in one pass.</summary>
public sealed class RecordingDigest
{
    private readonly DurationHistogram latency = new();
    private readonly DurationHistogram compute = new();
    private CycleRecord last;
    private long cycles;
    private long overruns;
    private long dropped;
    private long thinned;

    /// <summary>The cycle in which each trip came.</summary>
    public List<CycleRecord> Trips { get; } = [];

    /// <summary>Of all strokes.</summary>
    public Warnings Warnings { get; private set; }

    /// <summary>Each revision, with the first cycle that it was in force for.</summary>
    public List<(CycleRecord First, Revision Revision)> Revisions { get; } = [];

    public void Add(in RecordedCycle cycle)
    {
        var record = cycle.Record;
        if (cycles == 0 || record.Revision != last.Revision)
            Revisions.Add((record, cycle.Revision));
        if (record.State == ControlState.Tripped && last.State != ControlState.Tripped)
            Trips.Add(record);
        Warnings |= record.Warnings;
        long gap = cycles == 0 ? 0 : Math.Max(0, record.Index - last.Index - 1);
        if (last.StandsForAllUpTo(record))
            thinned += gap;
        else
            dropped += gap;
        latency.Record(record.LateNs);
        compute.Record(record.ComputeNs);
        (cycles, overruns, last) = (cycles + 1, overruns + record.MissedCycles, record);
    }

    public object Answer(RecordingReader reader) => new
    {
        reader.Armed,
        Revisions[0].Revision.Calibration,
        FromS = Revisions[0].First.TimeS,
        ToS = last.TimeS,
        Cycles = cycles,
        Overruns = overruns,
        DroppedRecords = dropped,
        ThinnedRecords = thinned,
        last.State,
        Trips = Trips.Select(trip => new { trip.TimeS, trip.Fault }),
        Warnings = Warnings.Broken().Select(each => each.WarningName),
        LatencyUs = latency.Percentiles,
        ComputeUs = compute.Percentiles,
        Revisions = Revisions.Select(each => new
        {
            each.First.TimeS,
            each.Revision.ConfigPath,
            each.Revision.ConfigText,
            each.Revision.Certified,
            each.Revision.Certificate,
        }),
        reader.Notes,
    };

    public IEnumerable<(string Name, string Text)> Rows(RecordingReader reader) =>
    [
        ("Armed", $"{reader.Armed:yyyy-MM-dd HH:mm:ss} UTC"),
        ("Cycles",
            $"{cycles} from {Revisions[0].First.TimeS:F3} to {last.TimeS:F3} s; {overruns} missed; {dropped} dropped from the recording"
            + (thinned > 0 ? $"; {thinned} uneventful ones left out" : "")),
        .. Revisions.Take(1).Select(first => first.Revision.Calibration).OfType<string>().Select(text => ("Calibration", text)),
        ("Last state", last.State.Name()),
        ("Wake-up lateness", RunView.Spread(latency.Percentiles)),
        ("Law and gate", RunView.Spread(compute.Percentiles)),
        .. Revisions.Select(each => (
            $"Revision {each.First.Revision}",
            $"from {each.First.TimeS:F3} s, {each.Revision.ConfigPath}{(each.Revision.Certified ? "" : "; NOT CERTIFIED")}")),
        .. Warnings.Broken().Select(each => ("Warning", $"{each.WarningName}. {each.Advice}")),
        .. Trips.Select(trip => ("Trip", $"at {trip.TimeS:F3} s, {trip.Fault.Name()}. {trip.Fault.Advice()}")),
    ];
}
