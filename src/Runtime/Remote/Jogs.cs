using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Loop;

namespace Stressloop.Runtime.Remote;

/// <summary>The ways to move the rams by hand: for a time, until the load has gone, or while a button is held. Each returns why not, or null.</summary>
internal sealed class Jogs(ControlLoop loop, Revisions revisions)
{
    // An unloading goes as fast as would take the specimen's elastic compliance off in this time. Joints and faces add to that.
    private const double UnloadS = 1, SlowestUnloadMmS = 0.02;

    // Well beyond a dead band, and slow enough that a load cell with a wrong zero does not send the rams far.
    private const double InsistentUnloadMmS = 1;

    private ControlPlan Plan => revisions.Current.Revision.Plan;

    private long NowNs => loop.Log.Cycles.Latest().TimeNs;

    public string? For(Ends velocity, double seconds)
    {
        if (WhyNotAt(velocity) is { } wrong)
            return wrong;
        if (seconds is not (> 0 and <= Commands.LongestJogS))
            return $"A jog lasts up to {Commands.LongestJogS} s.";
        if (loop.Log.Cycles.Latest().State != ControlState.Jogging && loop.WhyNotReady() is { } why)
            return why;
        loop.Mailbox.Jog(velocity, NowNs + (long)((seconds + Plan.PeriodS) * 1e9));
        return loop.AwaitAnswer() ?? loop.WhyTripped();
    }

    // A jog, because the law refuses to start beyond the stress limit or without a reference, which is just when the load must come off.
    public string? Unload()
    {
        if (loop.WhyNotReady() is { } why)
            return why;

        var (stress, settings) = (loop.Figures.Reading.StressMpa, Plan.Monitors);
        double stressMpa = Math.Max(stress.Left, stress.Right), untilMpa = settings.UnloadedMpa();
        if (stressMpa <= untilMpa)
            return null;

        double deflectionMm = stressMpa * settings.FrozenTravelMm / settings.FrozenStressMpa;
        double speedMmS = Math.Min(Plan.JogVelocityMmS, Math.Max(SlowestUnloadMmS, deflectionMm / UnloadS / Plan.Law.Driven.Rams()));
        loop.Mailbox.Unload(speedMmS, Math.Min(Plan.JogVelocityMmS, InsistentUnloadMmS), NowNs + (long)(Commands.LongestJogS * 1e9), untilMpa);
        return loop.AwaitAnswer() ?? loop.WhyTripped();
    }

    /// <summary>Moves nothing, so a request that was held up on its way does no harm: its sender has given up, and sends no renewal.</summary>
    public string? Hold(Ends velocity, out int? ticket)
    {
        ticket = null;
        if ((WhyNotAt(velocity) ?? loop.WhyNotReady()) is { } why)
            return why;
        var held = new HeldJog(velocity, NowNs);
        loop.Mailbox.Hold(held);
        ticket = held.Ticket;
        return null;
    }

    public string? Renew(double ticket)
    {
        const string Over = "The jog has ended. Let go, and press again.";
        if (loop.Mailbox.Held is not { IsOver: false } held || held.Ticket != ticket)
            return loop.WhyTripped() ?? Over;

        bool begins = !held.HasBegun;
        held.Renew(NowNs);
        string? why = begins ? loop.AwaitAnswer() : null;
        if (why is null && loop.Log.Cycles.Latest().State == ControlState.Jogging)
            return null;
        held.Release();
        return why ?? loop.WhyTripped() ?? Over;
    }

    /// <summary>It ends no other motion than its own.</summary>
    public string? Release(double ticket)
    {
        if (loop.Mailbox.Held is { } held && held.Ticket == ticket)
            held.Release();
        return loop.AwaitAnswer();
    }

    private string? WhyNotAt(Ends velocity) =>
        !(Math.Abs(velocity.Left) <= Plan.JogVelocityMmS && Math.Abs(velocity.Right) <= Plan.JogVelocityMmS)
            ? FormattableString.Invariant($"A jog may be no faster than {Plan.JogVelocityMmS} mm/s (`safety.jog_velocity_mm_s`).")
        : velocity.Only(Plan.Law.Driven) == Ends.Zero ? "That moves no ram of this rig."
        : null;
}
