using Stressloop.Controller;
using Stressloop.Controller.Law;
using Stressloop.Hal;

namespace Stressloop.Runtime.Loop;

/// <summary>A law, and the number under which the recording knows it.</summary>
public sealed record Tuning(int Revision, LawPlan Law);

/// <summary>What other threads leave for the loop, which picks it up between two cycles without taking a lock.</summary>
public sealed class OperatorDesk
{
    private int pressed;
    private volatile JogOrder? jog;
    private volatile Tuning? tuning;
    private volatile bool ending;
    private volatile bool aborted;

    /// <summary>The newest law; null while the first is in force.</summary>
    public Tuning? Tuning { get => tuning; set => tuning = value; }

    /// <summary>Whether the loop has been asked to bring the rams to rest and return.</summary>
    public bool Ending => ending;

    /// <summary>Whether it has been asked to return without braking.</summary>
    public bool Aborted => aborted;

    /// <summary>Holds a button down for one cycle. Any press ends a jog.</summary>
    public void Press(Buttons button)
    {
        jog = null;
        Interlocked.Or(ref pressed, (int)button);
    }

    /// <summary>Holds the jog button down until a time on the loop's clock, so that a client that dies cannot leave it down.</summary>
    public void Jog(Ends velocityMmS, long untilNs) => jog = new JogOrder(velocityMmS, untilNs);

    public void End() => ending = true;

    public void Abort() => aborted = true;

    internal OperatorInput Take(long timeNs)
    {
        var buttons = (Buttons)Interlocked.Exchange(ref pressed, 0);
        return jog is { } order && timeNs < order.UntilNs
            ? new OperatorInput(buttons | Buttons.Jog, order.VelocityMmS)
            : new OperatorInput(buttons);
    }

    private sealed record JogOrder(Ends VelocityMmS, long UntilNs);
}
