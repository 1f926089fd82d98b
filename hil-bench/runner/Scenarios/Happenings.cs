namespace Stressloop.Hil.Scenarios;

/// <summary>
/// One entry of a scenario's timetable. It acts from <c>AtS</c> until <c>UntilS</c>, which is infinite for a lasting fault.
/// </summary>
public sealed record TimedEvent(string Kind, double AtS, double UntilS, Happening What);

/// <summary>What an event does. These are descriptions; each run keeps its own state.</summary>
public abstract record Happening;

/// <summary>Turns the true value of one signal into the faulty one, <paramref name="sinceS"/> after the fault began.</summary>
public delegate double Distortion(double value, double sinceS, Random random);

public enum Side
{
    Both,
    Left,
    Right,
}

public enum Channel
{
    Stress,
    Position,

    /// <summary>The velocity on its way from the drive to the ram.</summary>
    Drive,
}

/// <summary>A fault of a sensor or an actuator. <c>Create</c> gives a fresh distortion, because a frozen signal has a memory.</summary>
internal sealed record SignalFault(Channel Channel, Side End, Func<Distortion> Create) : Happening;

internal sealed record Disturbance(double StressMpa) : Happening;

public sealed record Fracture : Happening;

public sealed record EmergencyStop : Happening;

internal sealed record DriveFault : Happening;

/// <summary>The acquisition has stopped: the press still answers, but with the same sample and counter.</summary>
internal sealed record StaleData : Happening;

/// <summary>Command frames wait in a queue, as in an overloaded gateway.</summary>
internal sealed record DelayedFrames(int Cycles) : Happening;

internal enum LinkTrouble
{
    None,
    Dropped,
    Late,
    Corrupted,
    Refused,
    Lost,
}

/// <summary>Trouble with one frame in <c>Every</c>.</summary>
internal sealed record LinkFault(LinkTrouble Trouble, int Every = 1) : Happening;

internal enum OperatorVerb
{
    Start,
    Stop,
    Reset,
    Jog,
    Rollback,
}

internal sealed record OperatorCommand(OperatorVerb Verb, double VelocityMmS = 0, double DurationS = 0) : Happening;

/// <summary>The config is saved with these changes on top of what it held before.</summary>
internal sealed record ConfigEdit(IReadOnlyList<ConfigChange> Changes) : Happening;

internal enum Mishap
{
    Stall,
    Kill,
    Terminate,
}

internal sealed record ControllerFault(Mishap Mishap) : Happening;
