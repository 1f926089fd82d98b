using System.Globalization;
using System.Text;
using System.Text.Json;
using Stressloop.Controller;
using Stressloop.Controller.Law;
using Stressloop.Hal;
using Stressloop.Recording;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Strokes;

namespace Stressloop.Runtime.Remote;

/// <summary>
/// Carries out what comes over the control socket. The state machine decides; the refusals here only tell the operator why.
/// </summary>
public sealed class Commands(ControlLoop loop, Revisions revisions, StatusWriter status)
{
    /// <summary>A longer move takes another command.</summary>
    public const double LongestJogS = 10;

    // An unloading goes as fast as would take the specimen's elastic give off in this time. Joints and faces add to that.
    private const double UnloadS = 1, SlowestUnloadMmS = 0.02, UnloadedShare = 0.25;

    /// <summary>Null if strokes get no results.</summary>
    public ResultOptions? Results { get; init; }

    private static ReadOnlySpan<byte> SpecimenRequest => "specimen "u8;

    private ControlPlan Plan => revisions.Current.Revision.Plan;

    public ReadOnlySpan<byte> Respond(ReadOnlySpan<byte> request) =>
        request.SequenceEqual("status"u8) ? status.Write(null)
        : request.SequenceEqual("config"u8) ? revisions.CurrentJson
        : status.Write(request.StartsWith(SpecimenRequest) ? Order(request[SpecimenRequest.Length..]) : CarryOut(Encoding.ASCII.GetString(request).Split(' ')));

    private static double Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        ? value
        : double.NaN;

    /// <returns>Why not; null if it was done.</returns>
    private string? CarryOut(string[] words) => words switch
    {
        ["start"] => Alone(() => Start(insists: false)),
        ["start", "force"] => Alone(() => Start(insists: true)),
        ["unload"] => Alone(Unload),
        ["stop"] => Press(Buttons.Stop),
        ["reset"] => Press(Buttons.Reset) ?? WhyTripped(),
        ["jog", var left, var right, var seconds] => Alone(() => Jog(new Ends(Number(left), Number(right)), Number(seconds))),
        ["reference", var left, var right] => Reference(new Ends(Number(left), Number(right))),
        ["rollback"] => revisions.RollBack() ? AwaitLoop() : "No certified set came before the one in force.",
        _ => "Unknown request; send status, config, start [force], stop, reset, unload, rollback, specimen \"TOML\", reference LEFT RIGHT, "
            + "or jog LEFT RIGHT SECONDS.",
    };

    private string? Alone(Func<string?> beginMotion)
    {
        lock (revisions.Rest)
            return beginMotion();
    }

    private string? Start(bool insists)
    {
        if ((WhyNotReady() ?? Results?.WhyNoRoom() ?? (insists ? null : WhyNotAsAsked())) is { } why)
            return why;
        revisions.Pending.Overrule();
        return Press(Buttons.Start) ?? WhyTripped();
    }

    private string? WhyNotAsAsked()
    {
        const string Insist = "To start with what is in force, use `stressloop ctl start --force`.";
        bool isNamed = revisions.Current.Revision.Specimen is { Id: not null } or { Order: not null };
        return revisions.Pending.Look() switch
        {
            Change.Checking => $"A change is being checked; wait for its verdict. {Insist}",
            Change.NotTaken => $"The last change was not taken, so the old values would form this specimen. {Insist}",
            _ => isNamed && revisions.IsUsed ? $"This specimen has been used. Give the next with `stressloop ctl specimen`. {Insist}" : null,
        };
    }

    private string? Order(ReadOnlySpan<byte> json)
    {
        if (revisions.Current.Revision.Specimen is null)
            return "Only a metal is formed specimen after specimen, and this config has a linear material.";
        if (!revisions.Pending.HasJudge)
            return "The process that certifies specimens has ended. Restart the controller.";
        try
        {
            // Even one that comes at a bad time goes to the judge, so that it counts as not taken and is in the log.
            revisions.Pending.Order(SavedJson.Read<string>(json));
            return null;
        }
        catch (JsonException)
        {
            return "A specimen is its TOML as one JSON string.";
        }
    }

    // A jog, because the law refuses to start beyond the stress limit or without a reference, which is just when the load must come off.
    private string? Unload()
    {
        if (WhyNotReady() is { } why)
            return why;
        var (stress, trips) = (loop.Figures.Reading.StressMpa, Plan.Trips);
        double stressMpa = Math.Max(stress.Left, stress.Right), untilMpa = UnloadedShare * trips.LeastLoadMpa;
        if (stressMpa <= untilMpa)
            return null;
        double giveMm = stressMpa * trips.FrozenTravelMm / trips.FrozenStressMpa;
        double speedMmS = Math.Min(Plan.JogVelocityMmS, Math.Max(SlowestUnloadMmS, giveMm / UnloadS / Plan.Law.Driven.Rams()));
        loop.Desk.Unload(Ends.Both(-speedMmS), loop.Log.Cycles.Latest().TimeNs + (long)(LongestJogS * 1e9), untilMpa);
        return AwaitLoop() ?? WhyTripped();
    }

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

    private string? AwaitLoop()
    {
        if (loop.AwaitEffect())
            return null;

        // Nothing that was refused may happen later.
        loop.Desk.Press(Buttons.Stop);
        return "The loop does not respond.";
    }
}
