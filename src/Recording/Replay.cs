using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stressloop.Config;
using Stressloop.Controller.Cycle;
using Stressloop.Hal;

namespace Stressloop.Recording;

/// <summary>The first cycle in which the controller did something other than what was recorded.</summary>
public sealed record Difference(CycleRecord Recorded, CycleRecord Replayed);

/// <param name="Cycles">Cycles in the recording.</param>
/// <param name="Compared">Those that could be replayed: all, unless one follows a gap and no checkpoint of this build has come since.</param>
/// <param name="Mismatches">Those whose command, state or fault differed by as much as a bit.</param>
/// <param name="First">The first of these.</param>
public sealed record ReplayResult(long Cycles, long Compared, long Mismatches, Difference? First)
{
    public bool Identical => Compared > 0 && Mismatches == 0;
}

/// <summary>Feeds recorded inputs through the controller, and compares what comes out.</summary>
public static class Replay
{
    /// <param name="recording">The cycles, in order.</param>
    /// <param name="build">This program's build; the checkpoints of any other are not used.</param>
    /// <exception cref="InputException">The recording's plan or checkpoint is none that a controller can run.</exception>
    public static ReplayResult Run(IEnumerable<RecordedCycle> recording, string build)
    {
        try
        {
            return Compare(recording, build);
        }
        catch (Exception e) when (e is IndexOutOfRangeException or ArgumentException or NullReferenceException or InvalidOperationException)
        {
            // The controller trusts its plan and its memory, and here both come from a file.
            throw new InputException(
                $"The recording cannot be replayed: the controller fails on its plan or its checkpoint ({e.GetType().Name}). "
                + "Unless the file has been altered, that is a fault of this program; keep the file.", e);
        }
    }

    private static ReplayResult Compare(IEnumerable<RecordedCycle> recording, string build)
    {
        var (cycles, compared, mismatches) = (0L, 0L, 0L);
        Difference? first = null;
        ControlCycle? cycle = null;
        CycleRecord previous = default;
        int? specimen = null;
        foreach (var (record, revision, checkpoint) in recording)
        {
            if (cycle is null || record.Index != previous.Index + 1)
                cycle = Resume(record, revision, revision.Build == build ? checkpoint : null);
            else if (revision.Specimen?.Number != specimen)
                cycle = Successor(cycle, revision);
            else if (record.Revision != previous.Revision)
                cycle.Retune(revision.Plan.Law);
            (cycles, previous, specimen) = (cycles + 1, record, revision.Specimen?.Number);
            if (cycle is null)
                continue;

            compared++;
            var replayed = new CycleRecord(record.Index, record.Revision, record.Input, cycle.Step(record.Input), cycle);
            if (!Same(record, replayed))
                (mismatches, first) = (mismatches + 1, first ?? new Difference(record, replayed));
        }

        return new ReplayResult(cycles, compared, mismatches, first);
    }

    private static ControlCycle? Resume(in CycleRecord record, Revision revision, byte[]? checkpoint)
    {
        if (record.Index == 0)
            return new ControlCycle(revision.Plan);
        return checkpoint?.Length == Unsafe.SizeOf<CycleMemory>()
            ? new ControlCycle(revision.Plan) { Memory = MemoryMarshal.Read<CycleMemory>(checkpoint) }
            : null;
    }

    private static ControlCycle Successor(ControlCycle before, Revision revision)
    {
        var next = new ControlCycle(revision.Plan);
        return next.TakeOver(before) ? next : before;
    }

    private static bool Same(in CycleRecord a, in CycleRecord b) =>
        a.Command == b.Command && Bits(a.VelocityMmS) == Bits(b.VelocityMmS) && a.State == b.State && a.Fault == b.Fault;

    private static (long, long) Bits(Ends value) =>
        (BitConverter.DoubleToInt64Bits(value.Left), BitConverter.DoubleToInt64Bits(value.Right));
}
