using Stressloop.Controller;

namespace Stressloop.Runtime.Loop;

/// <summary>How a <c>run</c> begins and ends.</summary>
public sealed record RunOptions
{
    /// <summary>Null to run until asked to end.</summary>
    public double? DurationS { get; init; }

    /// <summary>Starts once, as soon as the rig is ready, and ends the loop when the recipe has.</summary>
    public bool StartByItself { get; init; }

    /// <summary>Ends the loop at a trip, instead of waiting for a reset.</summary>
    public bool EndOnTrip { get; init; }
}

/// <summary>The commands of a <c>run</c>: those that come into the loop's mailbox, and the start that was asked for at launch.</summary>
public sealed class OperatorCommands(RunOptions options) : ICommandSource
{
    // How long a start waits for the rig to be ready. Then it is pressed anyway, and the trip names what is wrong.
    private const double StartPatienceS = 3;

    private readonly long startPatienceNs = ControlLoop.ToNs(Math.Min(StartPatienceS, options.DurationS / 2 ?? StartPatienceS));
    private readonly long endNs = options.DurationS is { } duration ? ControlLoop.ToNs(duration) : long.MaxValue;
    private bool startWanted = options.StartByItself;

    public OperatorInput Next(ControlLoop loop, in CycleInput input)
    {
        var (cycle, taken) = (loop.Cycle, loop.Mailbox.Take(input.TimeNs, loop.Cycle, loop.Plan));

        // The start that was asked for at launch is spent by anything else that happens first. It never follows a reset.
        startWanted &= taken.Buttons == Buttons.None && cycle.State is ControlState.Idle or ControlState.Ready;
        bool due = cycle.State == ControlState.Ready || (input.TimeNs > startPatienceNs && loop.Log.Cycles.Count % 2 == 1);
        return startWanted && due ? new OperatorInput(Buttons.Start) : taken;
    }

    public bool IsDone(ControlLoop loop, long timeNs) =>
        timeNs >= endNs
        || (options.StartByItself && loop.Cycle is { Finished: true, State: ControlState.Ready })
        || (options.EndOnTrip && loop.Cycle.State == ControlState.Tripped);
}
