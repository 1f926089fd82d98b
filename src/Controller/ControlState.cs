namespace Stressloop.Controller;

/// <summary>Recordings hold these numbers, so they never change.</summary>
public enum ControlState : byte
{
    /// <summary>Drives off, waiting for the rig to be healthy.</summary>
    Idle = 0,

    /// <summary>Drives off, the rig is healthy, waiting for the operator.</summary>
    Ready = 1,

    /// <summary>The law moves the rams.</summary>
    Running = 2,

    /// <summary>The rams brake to rest at the acceleration limit.</summary>
    Stopping = 3,

    /// <summary>Drives off after a fault, until a reset.</summary>
    Tripped = 4,

    /// <summary>The operator moves the rams.</summary>
    Jogging = 5,
}

public static class ControlStates
{
    /// <summary>Whether the drives are on, so that a ram may move.</summary>
    public static bool AllowsMotion(this ControlState state) => state is ControlState.Running or ControlState.Jogging or ControlState.Stopping;
}
