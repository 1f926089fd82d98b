using System.Runtime.CompilerServices;
using Stressloop.Controller.Cycle;

namespace Stressloop.Recording;

/// <summary>
/// The recent past of a loop, in memory: its cycles, regular checkpoints of its memory, and the revisions that they refer to.
/// </summary>
public sealed class CycleLog
{
    /// <summary>A replay can begin at any cycle whose index is a multiple of this.</summary>
    public const int CheckpointInterval = 256;

    // Edits take longer than a ring's lap divided by this.
    private const int RevisionsKept = 1024;

    private readonly byte[]?[] revisions = new byte[RevisionsKept][];

    public CycleLog(int cycles)
    {
        Cycles = new Ring<CycleRecord>(cycles + (2 * CheckpointInterval));
        Checkpoints = new Ring<CycleMemory>((2 * cycles / CheckpointInterval) + 6);
    }

    public Ring<CycleRecord> Cycles { get; }

    /// <summary>Item k is the cycle's memory just before cycle k × <see cref="CheckpointInterval"/>.</summary>
    public Ring<CycleMemory> Checkpoints { get; }

    /// <summary>What a cycle takes in a file, its share of a checkpoint and of the blocks' headers included.</summary>
    internal static int BytesPerCycle => CycleRecord.Bytes + (Unsafe.SizeOf<CycleMemory>() / CheckpointInterval) + 2;

    /// <summary>Call before any cycle can carry this number.</summary>
    public void Add(int number, Revision revision) => Volatile.Write(ref revisions[number % RevisionsKept], SavedJson.Write(revision));

    public byte[] RevisionJson(int number) => Volatile.Read(ref revisions[number % RevisionsKept])!;
}
