using Stressloop.Hal;

namespace Stressloop.Recording;

/// <summary>
/// Finds the stretches of a log in which nothing has happened for so long that one cycle can stand for many: the drives are off, or one step
/// goes on and on.
/// </summary>
internal sealed class IdleWatch(CycleLog log)
{
    private const long LeastIdleNs = 10_000_000_000, LeastSteadyNs = 300_000_000_000;

    private CycleRecord last;
    private long next, quietSinceNs;

    /// <summary>Whether the drives were on in the last cycle that was looked at.</summary>
    public bool IsEnabled => last.Enable;

    /// <summary>Whether all was quiet before cycle <paramref name="to"/>, and for long enough. Calls must not go backwards.</summary>
    public bool IsIdleUpTo(long to)
    {
        for (next = Math.Max(next, log.Cycles.Oldest); next < to && log.Cycles.TryRead(next, out var cycle); next++)
        {
            if (!IsQuiet(last, cycle))
                quietSinceNs = cycle.TimeNs;
            last = cycle;
        }

        return next == to && last.TimeNs - quietSinceNs >= (last.Enable ? LeastSteadyNs : LeastIdleNs);
    }

    private static bool IsQuiet(in CycleRecord before, in CycleRecord now) =>
        now is { Buttons: Controller.Buttons.None } and ({ Enable: false, WriteStatus: RigStatus.Ok } or { IsSteady: true })
        && (now.Index, now.State, now.Obstacle, now.Revision) == (before.Index + 1, before.State, before.Obstacle, before.Revision)
        && (now.Step, now.Warnings) == (before.Step, before.Warnings);
}
