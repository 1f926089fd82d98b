using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Scenarios;
using Stressloop.Runtime.Loop;

namespace Stressloop.Hil.Running;

/// <summary>Presses the buttons that a scenario's events ask for.</summary>
internal sealed class ScenarioOperator(ControlPlan plan) : ICommandSource
{
    private readonly Queue<OperatorInput> buttons = new();

    public OperatorInput Next(ControlLoop loop, in CycleInput input) => buttons.TryDequeue(out var pressed) ? pressed : default;

    /// <summary>A scenario ends by its time, whatever the rams are doing.</summary>
    public bool IsDone(ControlLoop loop, long timeNs) => false;

    public void Press(OperatorCommand command)
    {
        // As at the control socket, a jog that is too fast is refused, and any other command ends a jog.
        if (Math.Abs(command.VelocityMmS) > plan.JogVelocityMmS)
            return;
        if (buttons.Any(input => input.Buttons == Buttons.Jog))
        {
            buttons.Clear();
            buttons.Enqueue(default);
        }

        var button = command.Verb switch
        {
            OperatorVerb.Start => Buttons.Start,
            OperatorVerb.Reset => Buttons.Reset,
            OperatorVerb.Reference => Buttons.Reference,
            OperatorVerb.Jog => Buttons.Jog,
            _ => Buttons.Stop,
        };
        Hold(new OperatorInput(button, Ends.Both(command.VelocityMmS)) { ReferenceMm = Ends.Both(command.PositionMm).Only(plan.Law.Driven) },
            Math.Max(1, RunHistory.CycleAt(command.DurationS, plan.PeriodS)));
    }

    /// <summary>Buttons act on their edge, so each is let go for a cycle before the next.</summary>
    private void Hold(OperatorInput input, long cycles)
    {
        for (long cycle = 0; cycle < cycles; cycle++)
            buttons.Enqueue(input);
        buttons.Enqueue(default);
    }
}
