namespace Stressloop.Controller.Cycle;

/// <summary>
/// It begins idle, and is ready once the rig is healthy. From ready, a start runs the law and a jog moves the rams by hand; both end
/// through stopping. A fault trips every state but idle, which trips only on an open stop circuit or on a start that it cannot honour. A
/// trip keeps its first cause until a reset, and a reset leads to idle, never to motion.
/// </summary>
public struct StateMachine
{
    // Holds the buttons seen up, not down, so that one which is already down at power-up has no edge.
    private Buttons released;

    public ControlState State { get; private set; }

    /// <summary>The first cause of the present trip.</summary>
    public Fault Fault { get; private set; }

    public readonly bool AllowsMotion => State.AllowsMotion();

    /// <param name="fault">What is wrong in this cycle.</param>
    /// <param name="down">The buttons that are down.</param>
    /// <param name="atRest">Whether the last command was zero.</param>
    /// <param name="finished">Whether the law has nothing more to do.</param>
    public void Advance(Fault fault, Buttons down, bool atRest, bool finished)
    {
        bool stop = (down & Buttons.Stop) != 0;
        var pressed = down & released;
        released = ~down;
        if (State == ControlState.Tripped)
        {
            if ((pressed & Buttons.Reset) != 0)
                (State, Fault) = (ControlState.Idle, Fault.None);
        }
        else if (fault == Fault.None)
        {
            State = WhenHealthy(stop ? Buttons.None : pressed, stop, (down & Buttons.Jog) != 0, atRest, finished);
        }
        else if (State != ControlState.Idle || fault == Fault.EmergencyStop || (pressed & Buttons.Start) != 0)
        {
            Trip(fault);
        }
    }

    public void Trip(Fault cause)
    {
        if (State != ControlState.Tripped)
            (State, Fault) = (ControlState.Tripped, cause);
    }

    private readonly ControlState WhenHealthy(Buttons pressed, bool stop, bool jogHeld, bool atRest, bool finished) => State switch
    {
        ControlState.Ready when (pressed & Buttons.Start) != 0 => ControlState.Running,
        ControlState.Ready when (pressed & Buttons.Jog) != 0 => ControlState.Jogging,
        ControlState.Running => stop || finished ? ControlState.Stopping : ControlState.Running,
        ControlState.Jogging => stop || !jogHeld ? ControlState.Stopping : ControlState.Jogging,
        ControlState.Stopping when !atRest => ControlState.Stopping,
        _ => ControlState.Ready,
    };
}
