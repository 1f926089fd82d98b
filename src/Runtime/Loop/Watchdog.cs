using Stressloop.Hal;

namespace Stressloop.Runtime.Loop;

/// <summary>
/// Stops the rig when the loop makes no progress. It counts its own checks instead of reading a clock: when the whole process was held up,
/// the loop is not hung, and its overrun trip deals with that.
/// </summary>
public sealed class Watchdog(ControlLoop loop, IRig rig)
{
    /// <summary>Check this many times within the time that the loop may hang.</summary>
    public const int ChecksPerTimeout = 5;

    private long cycles;
    private int checksWithoutProgress;
    private volatile bool fired;

    public bool Fired => fired;

    /// <summary>Whether every drive took the watchdog's stop.</summary>
    public bool Stopped { get; private set; }

    /// <returns>Whether the loop has moved on since the last check.</returns>
    public bool Check()
    {
        long now = loop.Log.Cycles.Count;
        checksWithoutProgress = now == cycles ? checksWithoutProgress + 1 : 0;
        cycles = now;
        if (checksWithoutProgress == ChecksPerTimeout && !fired)
        {
            loop.Mailbox.Abort();
            Stopped = rig.Stop();
            fired = true;
        }

        return checksWithoutProgress == 0 && !fired;
    }
}
