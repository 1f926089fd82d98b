using Stressloop.Controller;
using Stressloop.Runtime.Loop;

namespace Stressloop.Runtime.Remote;

/// <summary>Why a loop did not do as it was asked, in an operator's words. Null means that nothing stands in the way.</summary>
internal static class Refusals
{
    public static string? WhyNotReady(this ControlLoop loop) => loop.Log.Cycles.Latest() switch
    {
        { State: ControlState.Ready } => null,
        { State: ControlState.Tripped } => $"{loop.WhyTripped()} Reset it first.",
        { State: ControlState.Idle } now => $"The rig is not ready. {now.Obstacle.Advice()}",
        var now => $"The controller is {now.State.Name()}.",
    };

    public static string? WhyTripped(this ControlLoop loop) =>
        loop.Log.Cycles.Latest() is { State: ControlState.Tripped } now
            ? $"The controller is tripped: {now.Fault.Name()}. {now.Fault.Advice()}"
            : null;

    /// <summary>Waits until the loop has seen what is on its mailbox.</summary>
    public static string? AwaitAnswer(this ControlLoop loop)
    {
        if (loop.AwaitEffect())
            return null;

        // Nothing that was refused may happen later.
        loop.Mailbox.Press(Buttons.Stop);
        return "The loop does not respond.";
    }
}
