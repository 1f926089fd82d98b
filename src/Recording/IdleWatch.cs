using Stressloop.Hal;

namespace Stressloop.Recording;

/// <summary>Finds the stretches of a log in which nothing has happened for so long that one cycle can stand for many.</summary>
internal sealed class IdleWatch(CycleLog log)
{
    private const long LeastIdleNs = 10_000_000_000;

    private CycleRecord last;
    private long next, quietSinceNs;

    /// <summary>Whether all was quiet before cycle <paramref name="to"/>, and for long enough. Calls must not go backwards.</summary>
    public bool IsIdleUpTo(long to)
    {
        for (next = Math.Max(next, log.Cycles.Oldest); next < to && log.Cycles.TryRead(next, out var cycle); next++)
        {
            if (!IsQuiet(last, cycle))
                quietSinceNs = cycle.TimeNs;
            last = cycle;
        }

        return next == to && last.TimeNs - quietSinceNs >= LeastIdleNs;
    }

    private static bool IsQuiet(in CycleRecord before, in CycleRecord now) =>
        now is { Enable: false, Buttons: Controller.Buttons.None, WriteStatus: RigStatus.Ok }
        && (now.Index, now.State, now.Obstacle, now.Revision) == (before.Index + 1, before.State, before.Obstacle, before.Revision);
}
