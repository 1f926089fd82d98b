using System.Runtime.InteropServices;

namespace Stressloop.Recording;

/// <summary>
/// Copies cycles from a <see cref="CycleLog"/> into a stream, each after the revision and the checkpoint that it needs. It allocates
/// nothing.
/// </summary>
internal sealed class RecordingWriter(CycleLog log, DateTimeOffset armed)
{
    private const int None = -1;

    private readonly CycleRecord[] batch = new CycleRecord[CycleLog.CheckpointInterval];
    private int revision = None;

    public void Begin(Stream output)
    {
        long unixMs = armed.ToUnixTimeMilliseconds();
        RecordingFormat.WritePreamble(output);
        RecordingFormat.WriteBlock(output, BlockKind.Armed, MemoryMarshal.AsBytes(new ReadOnlySpan<long>(in unixMs)));
        ForgetRevision();
    }

    /// <summary>After a failed write, the revision may not have reached the file.</summary>
    public void ForgetRevision() => revision = None;

    /// <summary>Writes one block of cycles, which ends before <paramref name="to"/>, the next checkpoint or the next revision.</summary>
    /// <returns>How many it wrote; none if the log no longer holds them.</returns>
    public int Write(Stream output, long from, long to, bool withCheckpoint = true)
    {
        long checkpoint = Math.DivRem(from, CycleLog.CheckpointInterval, out long sinceCheckpoint);
        long most = Math.Min(to - from, CycleLog.CheckpointInterval - sinceCheckpoint);
        int count = 0;
        while (count < most && log.Cycles.TryRead(from + count, out batch[count]) && batch[count].Revision == batch[0].Revision)
            count++;
        if (count == 0)
            return 0;

        if (batch[0].Revision != revision)
            RecordingFormat.WriteBlock(output, BlockKind.Revision, log.RevisionJson(revision = batch[0].Revision));
        if (withCheckpoint && sinceCheckpoint == 0 && log.Checkpoints.TryRead(checkpoint, out var memory))
            RecordingFormat.WriteBlock(output, BlockKind.Checkpoint, MemoryMarshal.AsBytes(MemoryMarshal.CreateReadOnlySpan(in memory, 1)));
        RecordingFormat.WriteBlock(output, BlockKind.Cycles, MemoryMarshal.AsBytes(batch.AsSpan(0, count)));
        return count;
    }

    public static void End(Stream output) => RecordingFormat.WriteBlock(output, BlockKind.End, []);

    /// <summary>The last of these is how .NET reports a limit on file size.</summary>
    public static bool IsDiskFailure(Exception e) => e is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;
}
