namespace Stressloop.Line;

/// <summary>
/// The heartbeat both ways. The controller's count goes out, and the PLC writes it back, which dates each of its writes. The link is armed
/// once the PLC, with a live echo, has said that it commands nothing. It is disarmed when no new echo has come for the timeout.
/// </summary>
internal sealed class Handshake(TimeProvider clock, TimeSpan timeout, ushort firstCount)
{
    private readonly Queue<(ushort Count, long At)> recent = new();
    private ushort lastEcho;
    private long echoedAt;
    private bool armed;

    public ushort Count { get; private set; } = firstCount;

    /// <summary>Counts the times that the link has been armed, so that a lapse is known even after it has healed.</summary>
    public int Session { get; private set; }

    public bool IsArmed => armed && clock.GetElapsedTime(echoedAt) <= timeout;

    /// <summary>Call it when the controller's loop has been seen to turn.</summary>
    public void Beat()
    {
        // Zero is what a register holds at power-up.
        Count = (ushort)((Count % ushort.MaxValue) + 1);
        recent.Enqueue((Count, clock.GetTimestamp()));
        while (clock.GetElapsedTime(recent.Peek().At) > timeout)
            recent.Dequeue();
    }

    /// <summary>Whether a write with this echo was made within the timeout.</summary>
    public bool IsFresh(ushort echo) => recent.Any(beat => beat.Count == echo && clock.GetElapsedTime(beat.At) <= timeout);

    public void Hear(ushort echo, bool commandsNothing)
    {
        armed = IsArmed;

        // A halted PLC's Modbus module goes on writing its last words, and the count comes round to them again.
        bool isAlive = echo != lastEcho && IsFresh(echo);
        lastEcho = echo;
        if (isAlive)
            echoedAt = clock.GetTimestamp();
        if (!armed && commandsNothing && IsFresh(echo) && clock.GetElapsedTime(echoedAt) <= timeout)
            (armed, Session) = (true, Session + 1);
    }

    /// <summary>Voids the arming, and every count that has gone out.</summary>
    public void Disarm()
    {
        armed = false;
        recent.Clear();
    }
}
