namespace Stressloop.Hal.Drivers;

public enum Cia402State
{
    NotReady,
    SwitchOnDisabled,
    ReadyToSwitchOn,
    SwitchedOn,
    OperationEnabled,
    QuickStopActive,
    Fault,
}

/// <summary>
/// Leads a drive through its states, one step for each state that it reports. At rest it waits in ready-to-switch-on. It leaves operation
/// by a quick stop. A drive that drops out, or takes too long to come in, is not ready and is not enabled again until the enable has
/// fallen.
/// </summary>
public sealed class Cia402Sequence
{
    public const ushort DisableVoltage = 0x00, QuickStop = 0x02, Shutdown = 0x06, SwitchOn = 0x07, EnableOperation = 0x0F,
    FaultReset = 0x80;

    /// <summary>How long a quick stop may last before the torque is taken off. Some drives are set to stay in it for good.</summary>
    public const long BrakingNs = 300_000_000;

    private bool wanted;
    private long wantedSinceNs;
    private bool hasRun;
    private bool hasFailed;
    private bool enabling;
    private int resetStepsLeft;

    public Cia402State State { get; private set; }

    /// <summary>How long the drive may take to come in.</summary>
    internal long EnablingNs { get; init; } = 1_000_000_000;

    public bool IsReady => State is not (Cia402State.NotReady or Cia402State.Fault) && !hasFailed;

    public bool MayMove => wanted && hasRun && !hasFailed;

    public static bool HasTorque(ushort statusWord) => Decode(statusWord) is Cia402State.OperationEnabled or Cia402State.QuickStopActive;

    public void Observe(ushort statusWord, long nowNs)
    {
        State = Decode(statusWord);
        bool running = State == Cia402State.OperationEnabled;
        hasRun |= wanted && running;
        hasFailed |= wanted && !running && (hasRun || nowNs - wantedSinceNs > EnablingNs);
    }

    /// <returns>The control word to send; null when the drive is where it should be.</returns>
    public ushort? Next(bool enable, bool resetFaults, long nowNs)
    {
        if (enable != wanted)
            (wanted, wantedSinceNs, hasRun, hasFailed) = (enable, nowNs, false, false);
        resetStepsLeft = State != Cia402State.Fault ? 0 : resetFaults ? 2 : resetStepsLeft;
        // The reset acts on its rising edge, so the bit is first made to fall.
        if (resetStepsLeft > 0)
            return --resetStepsLeft == 1 ? DisableVoltage : FaultReset;
        bool go = wanted && !hasFailed;
        // The last status may be older than the last control word, so a drive that was told to run is stopped whatever it reported.
        bool mayBeRunning = State == Cia402State.OperationEnabled || enabling;
        enabling = go && (enabling || State == Cia402State.SwitchedOn);
        return State switch
        {
            _ when mayBeRunning && !go => QuickStop,
            Cia402State.QuickStopActive => nowNs - wantedSinceNs > BrakingNs ? DisableVoltage : null,
            Cia402State.SwitchOnDisabled => Shutdown,
            Cia402State.ReadyToSwitchOn => go ? SwitchOn : null,
            Cia402State.SwitchedOn => go ? EnableOperation : Shutdown,
            _ => null,
        };
    }

    private static Cia402State Decode(ushort status) => (status & 0x4F, status & 0x6F) switch
    {
        (0x08 or 0x0F, _) => Cia402State.Fault,
        (0x40, _) => Cia402State.SwitchOnDisabled,
        (_, 0x21) => Cia402State.ReadyToSwitchOn,
        (_, 0x23) => Cia402State.SwitchedOn,
        (_, 0x27) => Cia402State.OperationEnabled,
        (_, 0x07) => Cia402State.QuickStopActive,
        _ => Cia402State.NotReady,
    };
}
