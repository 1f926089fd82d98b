using Stressloop.Config;
using Stressloop.Controller;

namespace Stressloop.Recording;

/// <summary>
/// Saves the cycles before each trip in a file of their own, which rotation never deletes. It copies them out of the log at once, whatever
/// the disk is doing, and it holds disk space in reserve for them. If even that fails, it keeps the copy and tries again.
/// </summary>
public sealed class TripKeeper : IDisposable
{
    private const int DrainsBetweenAttempts = 100;

    private readonly CycleLog log;
    private readonly RecordingWriter writer;
    private readonly string folder;
    private readonly string runName;
    private readonly int cyclesBefore;
    private readonly MemoryStream copy;
    private string? unsaved;
    private long next;
    private bool tripped;
    private int trips;
    private int drainsToSkip;

    public TripKeeper(CycleLog log, string folder, string runName, DateTimeOffset armed, int cyclesBefore)
    {
        (this.log, this.folder, this.runName, this.cyclesBefore) = (log, folder, runName, cyclesBefore);
        writer = new RecordingWriter(log, armed);
        copy = new MemoryStream(
            ((cyclesBefore + (2 * CycleLog.CheckpointInterval)) * CycleLog.BytesPerCycle) + (4 * log.RevisionJson(0).Length));
        Reserve();
    }

    /// <summary>The newest file that was saved.</summary>
    public string? LastFile { get; private set; }

    /// <summary>Why a trip is still only in memory; null when none is.</summary>
    public string? Problem { get; private set; }

    private string ReservePath => Path.Combine(folder, ".reserve");

    /// <summary>Looks through the new cycles for a trip. Call it regularly, from one thread.</summary>
    public void Drain()
    {
        for (next = Math.Max(next, log.Cycles.Oldest); log.Cycles.TryRead(next, out var cycle); next++)
        {
            if (cycle.State == ControlState.Tripped && !tripped)
                Keep(next, cycle.Fault);
            tripped = cycle.State == ControlState.Tripped;
        }

        if (drainsToSkip-- <= 0)
            Save();
    }

    /// <summary>Keeps the cycles up to this one. Call it for a fault that the loop itself could not record.</summary>
    public void Keep(long index, Fault fault)
    {
        Save();
        copy.SetLength(0);
        writer.Begin(copy);
        long from = Math.Max(0, index - cyclesBefore) / CycleLog.CheckpointInterval * CycleLog.CheckpointInterval;
        for (long end = Math.Min(log.Cycles.Count, index + CycleLog.CheckpointInterval); from < end;)
            from += Math.Max(1, writer.Write(copy, from, end));
        RecordingWriter.End(copy);
        unsaved = Path.Combine(folder, $"trip-{runName}-{++trips:D3}-{fault.Name()}{RecordingFormat.Extension}");
        Save();
    }

    public void Dispose()
    {
        Save();
        copy.Dispose();
    }

    private void Save()
    {
        drainsToSkip = DrainsBetweenAttempts;
        if (unsaved is null)
            return;
        try
        {
            // Writing over the reserve needs no new space, which another program could take in between.
            Directory.CreateDirectory(folder);
            if (File.Exists(ReservePath))
                File.Move(ReservePath, unsaved, overwrite: true);
            using (var file = new FileStream(unsaved, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0))
            {
                copy.WriteTo(file);
                file.SetLength(copy.Length);
                file.Flush(flushToDisk: true);
            }

            Disk.Flush(folder);
            (LastFile, unsaved, Problem) = (unsaved, null, null);
            Reserve();
        }
        catch (Exception e) when (RecordingWriter.IsDiskFailure(e))
        {
            Problem = e.Message;
        }
    }

    private void Reserve()
    {
        try
        {
            Directory.CreateDirectory(folder);
            using var reserve = new FileStream(ReservePath, FileMode.Append, FileAccess.Write, FileShare.None, bufferSize: 0);
            for (var zeros = new byte[1 << 14]; reserve.Length < copy.Capacity;)
                reserve.Write(zeros);
        }
        catch (Exception e) when (RecordingWriter.IsDiskFailure(e))
        {
            // Another controller is making it, or there is no room now. Saving a trip does not depend on it.
        }
    }
}
