using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Recording;
using Stressloop.Runtime.Timing;

namespace Stressloop.Reports.Running;

/// <summary>The figures and events of a recording, gathered in one pass.</summary>
public sealed class RecordingDigest
{
    private readonly DurationHistogram latency = new();
    private readonly DurationHistogram compute = new();

    /// <summary>The cycle in which each trip came.</summary>
    public List<CycleRecord> Trips { get; } = [];

    /// <summary>Of all strokes.</summary>
    public Warnings Warnings { get; private set; }

    /// <summary>Each revision, with the first cycle that it was in force for.</summary>
    public List<(CycleRecord First, Revision Revision)> Revisions { get; } = [];

    internal CycleRecord Last { get; private set; }

    internal long Cycles { get; private set; }

    internal long Overruns { get; private set; }

    internal long Dropped { get; private set; }

    internal long Thinned { get; private set; }

    /// <summary>Under control, at the higher end. Null if the law never ran.</summary>
    internal double? PeakReadingMpa { get; private set; }

    /// <summary>Likewise, and null without a recipe in true stress.</summary>
    internal double? PeakTrueMpa { get; private set; }

    internal double PeakStrain { get; private set; }

    internal Percentiles LatencyUs => latency.Percentiles;

    internal Percentiles ComputeUs => compute.Percentiles;

    public void Add(in RecordedCycle cycle)
    {
        var record = cycle.Record;
        if (Cycles == 0 || record.Revision != Last.Revision)
            Revisions.Add((record, cycle.Revision));
        if (record.State == ControlState.Tripped && Last.State != ControlState.Tripped)
            Trips.Add(record);
        Warnings |= record.Warnings;
        long gap = Cycles == 0 ? 0 : Math.Max(0, record.Index - Last.Index - 1);
        if (Last.StandsForAllUpTo(record))
            Thinned += gap;
        else
            Dropped += gap;
        if (record is { State: ControlState.Running, ReadStatus: RigStatus.Ok })
            NotePeaks(record, cycle.Revision);
        latency.Record(record.LateNs);
        compute.Record(record.ComputeNs);
        (Cycles, Overruns, Last) = (Cycles + 1, Overruns + record.MissedCycles, record);
    }

    public object Answer(RecordingReader reader) => new
    {
        reader.Armed,
        Revisions[0].Revision.Calibration,
        FromS = Revisions[0].First.TimeS,
        ToS = Last.TimeS,
        Cycles,
        Overruns,
        DroppedRecords = Dropped,
        ThinnedRecords = Thinned,
        Last.State,
        Trips = Trips.Select(trip => new { trip.TimeS, trip.Fault }),
        Warnings = Warnings.Broken().Select(each => each.WarningName),
        LatencyUs,
        ComputeUs,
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

    private void NotePeaks(in CycleRecord record, Revision revision)
    {
        double readingMpa = Math.Max(record.StressMpa.Left, record.StressMpa.Right);
        PeakReadingMpa = Math.Max(PeakReadingMpa ?? readingMpa, readingMpa);
        if (revision.Plan.Law.Recipe is { TrueStress: true })
            PeakTrueMpa = Math.Max(PeakTrueMpa ?? 0, record.MeasurePerReading * readingMpa);
        PeakStrain = Math.Max(PeakStrain, record.Strain);
    }
}
