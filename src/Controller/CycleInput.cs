using Stressloop.Hal;

namespace Stressloop.Controller;

/// <summary>All that one cycle learns from outside. The same inputs always give the same commands.</summary>
/// <param name="TimeNs">When the sample was taken, on any clock that does not run backwards.</param>
/// <param name="ReadStatus">How this cycle's read went.</param>
/// <param name="Reading">Ignored unless the read went well.</param>
/// <param name="Operator">The operator's buttons.</param>
/// <param name="WriteStatus">How the write of the cycle before went.</param>
/// <param name="MissedCycles">How many cycles were skipped just before this one.</param>
public readonly record struct CycleInput(
    long TimeNs,
    RigStatus ReadStatus,
    RigReading Reading,
    OperatorInput Operator = default,
    RigStatus WriteStatus = RigStatus.Ok,
    int MissedCycles = 0);

/// <summary>The buttons that are down in this cycle, and the velocity that <see cref="Buttons.Jog"/> asks for.</summary>
public readonly record struct OperatorInput(Buttons Buttons, Ends JogMmS = default)
{
    /// <summary>The position that <see cref="Buttons.Reference"/> gives to where the rams are.</summary>
    public Ends ReferenceMm { get; init; }
}

/// <summary>Start, reset and jog act only when they go down, so a stuck button does nothing. Stop acts for as long as it is down.</summary>
[Flags]
public enum Buttons : byte
{
    None = 0,
    Start = 1,
    Stop = 2,
    Reset = 4,

    /// <summary>Hold to run: the ram moves while it stays down.</summary>
    Jog = 8,

    /// <summary>Sets the position reference and forgets the last specimen. It acts only while the drives are off.</summary>
    Reference = 16,

    /// <summary>The load cells' mean reading while it is down becomes their zero. It acts only while the drives are off.</summary>
    Tare = 32,
}
