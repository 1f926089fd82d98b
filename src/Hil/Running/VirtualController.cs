using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Injection;
using Stressloop.Hil.Scenarios;

namespace Stressloop.Hil.Running;

/// <summary>
/// The real <see cref="ControlCycle"/>, with stand-ins for what surrounds it in <c>run</c>: the clock, the bus and the operator.
/// </summary>
internal sealed class VirtualController(Script script, Fault withoutTrip, BenchRig rig)
{
    // The sample counter must be seen to move before the controller is ready.
    private const int CyclesToGetReady = 2;

    private readonly long periodNs = (long)Math.Round(script.Plan.PeriodS * 1e9);
    private readonly Queue<OperatorInput> buttons = new();
    private ControlCycle control = new(script.Plan, withoutTrip);
    private RigStatus lastWrite = RigStatus.Ok;
    private int stalls;
    private int missed;
    private bool dead;

    public ControllerSample Latest { get; private set; }

    public List<EditResult> Edits { get; } = [];

    /// <summary>Runs the cycles before time zero, so that the start falls on the scenario's first.</summary>
    public void PowerUpAndStart()
    {
        for (int cycle = -CyclesToGetReady; cycle < 0; cycle++)
            rig.Advance(Step(cycle));
        Latest = default;
        Hold(new OperatorInput(Buttons.Start), 1);
    }

    public void Apply(in Cue cue)
    {
        switch (cue.Event.What)
        {
            case ControllerEvent { Fault: ControllerFault.Stall }:
                stalls += cue.Begins ? 1 : -1;
                break;
            case ControllerEvent:
                dead = true;
                break;
            case Restart restart:
                var retained = restart.Keeps == RestartKeeps.All ? control.Retained : new RetainedState { NeedsReference = restart.Keeps == RestartKeeps.Doubt };
                (control, dead, missed) = (new ControlCycle(script.Plan with { Retained = retained }, withoutTrip), false, 0);
                buttons.Clear();
                break;
            case ConfigEdit or OperatorCommand { Verb: OperatorVerb.Rollback } when !dead:
                var (result, law) = script.OutcomeOf(cue.Event);
                Edits.Add(result);
                if (law is not null)
                    control.Retune(law);
                break;
            case OperatorCommand command:
                Press(command);
                break;
        }
    }

    /// <summary>Runs one cycle, and returns the command if it reaches the press.</summary>
    public RigCommand? Step(long cycle)
    {
        if (dead || stalls > 0)
        {
            missed++;
            return null;
        }

        var reading = rig.Read();
        var read = StatusOf(rig.NextFrame());
        // As the drivers do, which know a broken wire by a reading that is not a number.
        if (read == RigStatus.Ok && !reading.StressMpa.IsFinite())
            read = RigStatus.SensorFault;
        buttons.TryDequeue(out var pressed);
        var command =
            control.Step(new CycleInput(cycle * periodNs, read, read == RigStatus.Ok ? reading : default, pressed, lastWrite, missed));
        Latest = new ControllerSample(
            Latest.Cycle + 1, cycle * script.Plan.PeriodS, command.VelocityMmS, command.Enable, control.State, control.Fault,
            control.TargetMpa * control.MeasurePerReading, control.StepIndex, control.Finished, control.Warnings);

        var trouble = rig.NextFrame();
        (lastWrite, missed) = (StatusOf(trouble), 0);
        return trouble is LinkTrouble.Dropped or LinkTrouble.Lost ? null : command;
    }

    private static RigStatus StatusOf(LinkTrouble trouble) => trouble switch
    {
        LinkTrouble.None => RigStatus.Ok,
        LinkTrouble.Dropped or LinkTrouble.Late => RigStatus.Timeout,
        LinkTrouble.Corrupted => RigStatus.BadFrame,
        LinkTrouble.Refused => RigStatus.DeviceError,
        _ => RigStatus.LinkLost,
    };

    private void Press(OperatorCommand command)
    {
        // As at the control socket, a jog that is too fast is refused, and any other command ends a jog.
        if (Math.Abs(command.VelocityMmS) > script.Plan.JogVelocityMmS)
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
        Hold(new OperatorInput(button, Ends.Both(command.VelocityMmS)) { ReferenceMm = Ends.Both(command.PositionMm).Only(script.Plan.Law.Driven) },
            Math.Max(1, RunHistory.CycleAt(command.DurationS, script.Plan.PeriodS)));
    }

    /// <summary>Buttons act on their edge, so each is let go for a cycle before the next.</summary>
    private void Hold(OperatorInput input, long cycles)
    {
        for (long cycle = 0; cycle < cycles; cycle++)
            buttons.Enqueue(input);
        buttons.Enqueue(default);
    }
}
