namespace Stressloop.Recording;

/// <summary>
/// Follows a <see cref="CycleLog"/> and writes it to files. The loop knows nothing of it: when the disk is slow or full, the log moves on,
/// and the recorder counts what it lost and picks up at a checkpoint.
/// </summary>
public sealed class Recorder(CycleLog log, IRecordingTarget target, DateTimeOffset armed)
{
    private const int Interval = CycleLog.CheckpointInterval;
    private const int LongestPause = 1024;

    private readonly RecordingWriter writer = new(log, armed);
    private readonly IdleWatch? idle = target.ThinsIdleTime ? new IdleWatch(log) : null;
    private Stream? file;
    private long goodBytes;
    private long next;
    private long saved;
    private int pause;
    private int drainsToSkip;

    /// <summary>The first cycle to write, which is that of a checkpoint.</summary>
    public long From { init => next = saved = value; }

    /// <summary>No cycle from this one on is written.</summary>
    public long Until { get; set; } = long.MaxValue;

    /// <summary>Cycles that will never reach a file.</summary>
    public long Dropped => Math.Max(0, Math.Max(Math.Min(next, log.Cycles.Count), log.Cycles.Oldest) - saved);

    /// <summary>Cycles that have reached one, or were left out because they were idle.</summary>
    public long Saved => saved;

    /// <summary>Why the last write failed; null once one has worked again.</summary>
    public string? Problem { get; private set; }

    /// <summary>Writes what is new. Call it regularly, from one thread.</summary>
    public void Drain()
    {
        if (drainsToSkip-- <= 0)
            Try(closing: false);
    }

    /// <summary>Writes the rest and closes the file.</summary>
    public void Finish() => Try(closing: true);

    private void Try(bool closing)
    {
        try
        {
            for (long end = Math.Min(Until, log.Cycles.Count); next < end;)
            {
                bool isIdle = next % Interval == 0 && idle?.IsIdleUpTo(Math.Min(end, next + Interval)) == true;
                if (isIdle && end >= next + Interval)
                    WriteOneForAll();
                else if (isIdle && !closing)
                    break; // The rest of this block will tell.
                else
                    WriteBlock(end);
            }

            if (closing)
                Close();
            (Problem, pause, drainsToSkip) = (null, 0, 0);
        }
        catch (Exception e) when (RecordingWriter.IsDiskFailure(e))
        {
            // Each failure allocates, so the attempts become rarer.
            Problem = e.Message;
            drainsToSkip = pause = Math.Min(LongestPause, (2 * pause) + 1);
            writer.ForgetRevision();
            if (closing)
                file?.Dispose();
        }
    }

    // The next whole block has a checkpoint, from which a replay picks up. In a step that may last for days, one for each cycle would be most of the file.
    private void WriteOneForAll()
    {
        long first = next;
        WriteBlock(first + 1, withCheckpoint: !idle!.IsEnabled);
        if (next == first + 1)
            (next, saved) = (first + Interval, saved + Interval - 1);
    }

    private void WriteBlock(long end, bool withCheckpoint = true)
    {
        if (next % Interval == 0 && goodBytes > target.FileBytes - (Interval * CycleLog.BytesPerCycle))
            Close();
        file ??= target.OpenNext();
        Rewind(file);
        if (goodBytes == 0)
            writer.Begin(file);
        int count = writer.Write(file, next, end, withCheckpoint);
        goodBytes = file.CanSeek ? file.Position : 1;
        saved += count;

        // Lost cycles are skipped with a checkpoint to spare, or the loop would overwrite the next ones too before they were read.
        next = count > 0 ? next + count : ((log.Cycles.Oldest / Interval) + 2) * Interval;
    }

    // A failed write may have left part of a block, which would hide all that follows it.
    private void Rewind(Stream output)
    {
        if (Problem is not null && output.CanSeek && output.Length > goodBytes)
            output.SetLength(goodBytes);
        if (output.CanSeek)
            output.Position = goodBytes;
    }

    private void Close()
    {
        if (file is null)
            return;
        Rewind(file);
        RecordingWriter.End(file);
        file.Dispose();
        (file, goodBytes) = (null, 0);
    }
}
