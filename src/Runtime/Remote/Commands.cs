using System.Globalization;
using System.Text;
using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Loop;

namespace Stressloop.Runtime.Remote;

/// <summary>
/// Carries out what comes over the control socket. The state machine decides; the refusals here only tell the operator why.
/// </summary>
public sealed class Commands(ControlLoop loop, Revisions revisions, StatusWriter status)
{
    /// <summary>A longer move takes another command.</summary>
    public const double LongestJogS = 10;

    private ControlPlan Plan => revisions.Current.Revision.Plan;

    public ReadOnlySpan<byte> Respond(ReadOnlySpan<byte> request) =>
        request.SequenceEqual("status"u8) ? status.Write(null)
        : request.SequenceEqual("config"u8) ? revisions.CurrentJson
        : status.Write(CarryOut(Encoding.ASCII.GetString(request).Split(' ')));

    private static double Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        ? value
        : double.NaN;

    /// <returns>Why not; null if it was done.</returns>
    private string? CarryOut(string[] words) => words switch
    {
        ["start"] => WhyNotReady() ?? Press(Buttons.Start) ?? WhyTripped(),
        ["stop"] => Press(Buttons.Stop),
        ["reset"] => Press(Buttons.Reset) ?? WhyTripped(),
        ["jog", var left, var right, var seconds] => Jog(new Ends(Number(left), Number(right)), Number(seconds)),
        ["reference", var left, var right] => Reference(new Ends(Number(left), Number(right))),
        ["rollback"] => revisions.RollBack() ? AwaitLoop() : "No certified set came before the one in force.",
        _ => "Unknown request; send status, config, start, stop, reset, rollback, reference LEFT RIGHT, or jog LEFT RIGHT SECONDS.",
    };

    private string? Press(Buttons button)
    {
        loop.Desk.Press(button);
        return AwaitLoop();
    }

    private string? Jog(Ends velocity, double seconds)
    {
        if (!(Math.Abs(velocity.Left) <= Plan.JogVelocityMmS && Math.Abs(velocity.Right) <= Plan.JogVelocityMmS))
            return FormattableString.Invariant($"A jog may be no faster than {Plan.JogVelocityMmS} mm/s (`safety.jog_velocity_mm_s`).");
        if (seconds is not (> 0 and <= LongestJogS))
            return $"A jog lasts up to {LongestJogS} s.";
        if (velocity.Only(Plan.Law.Driven) == Ends.Zero)
            return "That moves no ram of this rig.";
        var now = loop.Log.Cycles.Latest();
        if (now.State != ControlState.Jogging && WhyNotReady() is { } why)
            return why;
        loop.Desk.Jog(velocity, now.TimeNs + (long)((seconds + Plan.PeriodS) * 1e9));
        return AwaitLoop() ?? WhyTripped();
    }

    private string? Reference(Ends positionMm)
    {
        if (!(Math.Abs(positionMm.Left) <= Plan.Limits.StrokeMm && Math.Abs(positionMm.Right) <= Plan.Limits.StrokeMm && positionMm.IsFinite()))
            return FormattableString.Invariant($"A position lies within {Plan.Limits.StrokeMm} mm of zero (`limits.stroke_mm`).");
        long from = loop.Log.Cycles.Count;
        loop.Desk.Reference(positionMm.Only(Plan.Law.Driven));
        if (AwaitLoop() is { } why)
            return why;
        for (long index = from; loop.Log.Cycles.TryRead(index, out var cycle); index++)
        {
            if (cycle.Buttons.HasFlag(Buttons.Reference) && cycle.ReadStatus == RigStatus.Ok && IsAt(cycle.PositionMm - cycle.ReferenceMm))
                return null;
        }

        return "The reference can be set only while the drives are off and the rig gives a position.";

        static bool IsAt(Ends offMm) => Math.Abs(offMm.Left) + Math.Abs(offMm.Right) < 1e-6;
    }

    private string? WhyNotReady() => loop.Log.Cycles.Latest() switch
    {
        { State: ControlState.Ready } => null,
        { State: ControlState.Tripped } => $"{WhyTripped()} Reset it first.",
        { State: ControlState.Idle } now => $"The rig is not ready. {now.Obstacle.Advice()}",
        var now => $"The controller is {now.State.Name()}.",
    };

    private string? WhyTripped() =>
        loop.Log.Cycles.Latest() is { State: ControlState.Tripped } now
            ? $"The controller is tripped: {now.Fault.Name()}. {now.Fault.Advice()}"
            : null;

    // One cycle may be under way, the next takes the command, and the third sees the button up again and shows what came of it.
    private string? AwaitLoop()
    {
        long awaited = loop.Log.Cycles.Count + 3;
        for (long untilMs = Environment.TickCount64 + 1000 + (long)(3e3 * Plan.PeriodS); loop.Log.Cycles.Count < awaited; Thread.Sleep(1))
        {
            if (Environment.TickCount64 <= untilMs)
                continue;

            // Nothing that was refused may happen later.
            loop.Desk.Press(Buttons.Stop);
            return "The loop does not respond.";
        }

        return null;
    }
}
