using Stressloop.Hal;

namespace Stressloop.Runtime.Loop;

/// <summary>
/// A jog that lasts only while it is renewed. Nothing moves before the first renewal, and once it has lapsed or been released, no renewal
/// brings it back. One thread renews it, and the loop judges it by its own clock.
/// </summary>
public sealed class HeldJog(Ends velocityMmS, long nowNs)
{
    /// <summary>How long it outlasts its last renewal.</summary>
    public const long LeaseNs = 300_000_000;

    private long untilNs = nowNs + LeaseNs;
    private volatile bool hasBegun, isOver;

    /// <summary>Names it in renewals. It is random, so that a renewal meant for an earlier controller finds nothing.</summary>
    public int Ticket { get; } = Random.Shared.Next(1, int.MaxValue);

    public bool HasBegun => hasBegun;

    public bool IsOver => isOver;

    internal Ends VelocityMmS => velocityMmS;

    public void Renew(long nowNs)
    {
        Volatile.Write(ref untilNs, nowNs + LeaseNs);
        hasBegun = true;
    }

    public void Release() => isOver = true;

    internal bool IsDownAt(long timeNs)
    {
        if (timeNs >= Volatile.Read(ref untilNs))
            isOver = true;
        return hasBegun && !isOver;
    }
}
