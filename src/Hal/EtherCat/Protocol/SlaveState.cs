namespace Stressloop.Hal.EtherCat.Protocol;

internal enum SlaveState : byte
{
    Init = 1,
    PreOp = 2,
    SafeOp = 4,
    Op = 8,
}

/// <summary>A slave's state, and why it is not in the one that was asked for.</summary>
internal readonly record struct SlaveStatus(SlaveState State, bool HasError, int Code)
{
    public const int StateMask = 0x0F, ErrorBit = 0x10, Bytes = 6;

    public string Reason => $"{Meaning} (AL status code 0x{Code:X4})";

    private string Meaning => Code switch
    {
        0x11 or 0x12 or 0x13 => "it cannot change to that state",
        0x16 => "its mailbox is not as its EEPROM describes it",
        0x17 or 0x1D or 0x1E => "its process data have another length than its mapping gives",
        0x19 => "it has had no outputs",
        0x1A or 0x2C or 0x2D or 0x32 or 0x33 or 0x34 => "the frames do not keep time with its clock. Check the PC with `stressloop latency`",
        0x1B => "its watchdog has run out. Check the PC with `stressloop latency`, and `watchdog_ms`",
        0x24 or 0x25 => "it does not take these objects together. Check the channels' `object` and `type`",
        0x28 or 0x30 => "it needs another kind of synchronisation. Check `sync0`",
        0x35 or 0x36 => "it cannot run at this period. Check `control.period_us`",
        _ => "see its manual",
    };

    public static SlaveStatus Parse(ReadOnlySpan<byte> registers) =>
        new((SlaveState)(registers[0] & StateMask), (registers[0] & ErrorBit) != 0, (int)LittleEndian.Number(registers[4..6]));

    public static string NameOf(SlaveState state) => state switch
    {
        SlaveState.Init => "INIT",
        SlaveState.PreOp => "PRE-OP",
        SlaveState.SafeOp => "SAFE-OP",
        SlaveState.Op => "OP",
        _ => $"state {(int)state}",
    };
}
