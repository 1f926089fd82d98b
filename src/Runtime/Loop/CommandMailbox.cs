using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;

namespace Stressloop.Runtime.Loop;

/// <summary>A law, and the number under which the recording knows it.</summary>
public sealed record Tuning(int Revision, LawPlan Law)
{
    /// <summary>The specimen that the law is for; null for the one that the loop began with.</summary>
    public LoadedSpecimen? Specimen { get; init; }
}

/// <summary>All that the loop needs for another specimen, made beforehand because the loop allocates nothing.</summary>
public sealed class LoadedSpecimen(ControlPlan plan, double stressPerReading)
{
    internal ControlPlan Plan => plan;

    internal double StressPerReading => stressPerReading;

    internal ControlCycle Cycle { get; } = new(plan);

    internal Tracking Tracking { get; } = new(plan.Law.Recipe?.Steps.Length ?? 0);
}

/// <summary>What other threads leave for the loop, which picks it up between two cycles without taking a lock.</summary>
public sealed class CommandMailbox
{
    private int pressed;
    private volatile JogOrder? jog;
    private volatile HeldJog? held;
    private ReferenceOrder? reference;
    private JogOrder? timedJog;
    private ReleaseMonitor release;
    private long jogUntilNs, joggedNs, tareNs, tareUntilNs, lastNs;
    private volatile Tuning? tuning;
    private volatile bool ending;
    private volatile bool aborted;

    /// <summary>The newest law; null while the first is in force.</summary>
    public Tuning? Tuning { get => tuning; set => tuning = value; }

    /// <summary>Whether the loop has been asked to bring the rams to rest and return.</summary>
    public bool Ending => ending;

    /// <summary>Whether it has been asked to return without braking.</summary>
    public bool Aborted => aborted;

    /// <summary>The jog that a client holds; null once any other order has come.</summary>
    public HeldJog? Held => held;

    /// <summary>Holds a button down for one cycle. Any press ends a jog.</summary>
    public void Press(Buttons button)
    {
        (jog, held, reference) = (null, null, null);
        Interlocked.Or(ref pressed, (int)button);
    }

    /// <summary>Holds the jog button down until a time on the loop's clock, so that a client that dies cannot leave it down.</summary>
    public void Jog(Ends velocityMmS, long untilNs) => (jog, held) = (new JogOrder(velocityMmS, untilNs), null);

    /// <summary>
    /// The same, but the button comes up as soon as the stress has fallen to <paramref name="untilMpa"/>, or stops falling.
    /// A valve's dead band can swallow a slow
    /// command whole, so the speed doubles every second, up to <paramref name="mostMmS"/>.
    /// </summary>
    public void Unload(double speedMmS, double mostMmS, long untilNs, double untilMpa) =>
        (jog, held) = (new JogOrder(Ends.Both(-speedMmS), untilNs, untilMpa, Math.Max(1, mostMmS / speedMmS)), null);

    public void Hold(HeldJog next) => (jog, held) = (null, next);

    /// <summary>Holds the tare button down for this long, from the cycle that takes the order.</summary>
    public void Tare(long durationNs) => Volatile.Write(ref tareNs, durationNs);

    /// <summary>Gives this position to where the rams are, in the next cycle.</summary>
    public void Reference(Ends positionMm) => Volatile.Write(ref reference, new ReferenceOrder(positionMm));

    public void End() => ending = true;

    public void Abort() => aborted = true;

    internal OperatorInput Take(long timeNs, ControlCycle cycle, ControlPlan plan)
    {
        // The time in which the drives are not yet enabled does not count against a jog.
        var (waits, stressMpa) = (cycle.Waits, cycle.Reading.StressMpa);
        var buttons = (Buttons)Interlocked.Exchange(ref pressed, 0);
        if (Interlocked.Exchange(ref tareNs, 0) is > 0 and long durationNs)
            tareUntilNs = timeNs + durationNs;
        if (timeNs < tareUntilNs)
            buttons |= Buttons.Tare;
        if (Interlocked.Exchange(ref reference, null) is { } place)
            return new OperatorInput(buttons | Buttons.Reference) { ReferenceMm = place.PositionMm };

        var order = jog;
        var now = new LoadPoint(plan.Law.Driven.Sum(cycle.Reading.PositionMm), Math.Max(stressMpa.Left, stressMpa.Right));
        if (!ReferenceEquals(order, timedJog))
            (timedJog, jogUntilNs, joggedNs, release) = (order, order?.UntilNs ?? 0, 0, new ReleaseMonitor(now));
        joggedNs += waits ? 0 : timeNs - lastNs;
        (jogUntilNs, lastNs) = (jogUntilNs + (waits ? timeNs - lastNs : 0), timeNs);
        if (order?.UntilMpa is { } untilMpa && (now.LoadMpa <= untilMpa || release.IsFree(now, plan.Monitors)))
            jogUntilNs = 0;
        if (held is { } hold && hold.IsDownAt(timeNs))
            return new OperatorInput(buttons | Buttons.Jog, hold.VelocityMmS);
        return order is not null && timeNs < jogUntilNs
            ? new OperatorInput(buttons | Buttons.Jog, Math.Min(order.MostGrowth, double.Exp2(joggedNs * 1e-9)) * order.VelocityMmS)
            : new OperatorInput(buttons);
    }

    private sealed record JogOrder(Ends VelocityMmS, long UntilNs, double? UntilMpa = null, double MostGrowth = 1);

    private sealed record ReferenceOrder(Ends PositionMm);
}
