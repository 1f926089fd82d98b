using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Recording;

namespace Stressloop.Results;

/// <summary>The last stroke in a recording, from its start until the drives were off again.</summary>
/// <param name="Revision">In force at the start.</param>
/// <param name="Cycles">Those with a reading. Of a very long stroke, every n-th.</param>
/// <param name="End">The first cycle that was not under the law; null if the recording ends before it.</param>
/// <param name="LostCycles">Cycles that ran but are not in the recording.</param>
/// <param name="WasEdited">Whether an edit took effect during it.</param>
public sealed record Stroke(Revision Revision, IReadOnlyList<CycleRecord> Cycles, CycleRecord? End, long LostCycles, bool WasEdited)
{
    /// <summary>Keeps a curve within what a spreadsheet opens.</summary>
    public const int MostCycles = 500_000;

    /// <returns>Null if the law never ran.</returns>
    public static Stroke? LastIn(IEnumerable<RecordedCycle> recording)
    {
        Stroke? stroke = null;
        List<CycleRecord> kept = [];
        CycleRecord last = default;
        long stride = 1, seen = 0;
        bool isOver = false;
        foreach (var (cycle, revision, _) in recording)
        {
            if (cycle.State == ControlState.Running && last.State != ControlState.Running)
                (stroke, stride, seen, isOver) = (new Stroke(revision, kept = [], null, 0, false), 1, 0, false);
            else if (stroke is not null && !isOver)
                stroke = stroke.Continued(last, cycle);
            last = cycle;
            if (stroke is null || isOver)
                continue;

            isOver = !cycle.Enable;
            if (cycle is { ReadStatus: RigStatus.Ok, Waits: false } && IsFinite(cycle) && seen++ % stride == 0)
                kept.Add(cycle);
            if (kept.Count == MostCycles)
            {
                int index = 0;
                kept.RemoveAll(_ => index++ % 2 == 1);
                stride *= 2;
            }
        }

        return stroke;
    }

    private static bool IsFinite(in CycleRecord cycle) => cycle.StressMpa.IsFinite() && cycle.PositionMm.IsFinite();

    private Stroke Continued(in CycleRecord last, in CycleRecord next)
    {
        var stroke = End is null && next.State != ControlState.Running ? this with { End = next } : this;
        if (next.Index != last.Index + 1 && !(last.IsSteady && last.StandsForAllUpTo(next)))
            stroke = stroke with { LostCycles = LostCycles + (next.Index - last.Index - 1) };
        return next.Revision == last.Revision ? stroke : stroke with { WasEdited = true };
    }
}
