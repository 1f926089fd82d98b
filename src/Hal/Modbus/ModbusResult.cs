namespace Stressloop.Hal.Modbus;

public enum ModbusOutcome : byte
{
    LinkLost,
    Ok,
    Timeout,

    /// <summary>Bytes came, but not the answer.</summary>
    Garbled,

    /// <summary>The request itself came back.</summary>
    Echoed,

    /// <summary>An echo was expected, and the answer came without one.</summary>
    EchoMissing,
    Refused,
}

/// <summary>How one exchange ended.</summary>
public readonly record struct ModbusResult(ModbusOutcome Outcome, ModbusRefusal Refusal = ModbusRefusal.None)
{
    public bool IsOk => Outcome == ModbusOutcome.Ok;

    public RigStatus Status => Outcome switch
    {
        ModbusOutcome.Ok => RigStatus.Ok,
        ModbusOutcome.LinkLost => RigStatus.LinkLost,
        ModbusOutcome.Timeout => RigStatus.Timeout,
        ModbusOutcome.Refused => RigStatus.DeviceError,
        _ => RigStatus.BadFrame,
    };

    internal bool IsAnswered => Outcome is ModbusOutcome.Ok or ModbusOutcome.Refused;

    internal string RefusalAdvice => Refusal switch
    {
        ModbusRefusal.IllegalFunction => "illegal function. Check input against holding registers, and which functions the device offers",
        ModbusRefusal.IllegalAddress =>
            "illegal address. Addresses here count from 0, so a manual's 40001 is holding 0 and its 30001 is input 0; "
            + "its 00001 is coil 0 and its 10001 is discrete 0; check the register map",
        ModbusRefusal.IllegalValue => "illegal value. The device does not take this value, or this many registers at once",
        ModbusRefusal.DeviceFailure or ModbusRefusal.MemoryParity => "the device has failed. Look at its display or its log",
        ModbusRefusal.Acknowledge or ModbusRefusal.Busy => "the device is busy. It may still be starting, or another client occupies it",
        ModbusRefusal.NegativeAcknowledge => "the device cannot do this in its present state",
        ModbusRefusal.GatewayPathUnavailable or ModbusRefusal.GatewayTargetSilent =>
            "no such unit answers behind this address. Check the unit number",
        _ => "a code of the maker's own. Look it up in the device's manual",
    };

    public static implicit operator ModbusResult(ModbusOutcome outcome) => new(outcome);
}
