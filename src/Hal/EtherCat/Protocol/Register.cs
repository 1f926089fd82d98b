namespace Stressloop.Hal.EtherCat.Protocol;

/// <summary>The registers of a slave's controller chip.</summary>
internal static class Register
{
    public const int Type = 0x0000, FmmuCount = 0x0004, Station = 0x0010, LoopControl = 0x0101, AliasControl = 0x0103, LinkStatus = 0x0110;
    public const int StateRequest = 0x0120, State = 0x0130, Configuration = 0x0141;
    public const int ReceiveErrors = 0x0300, LostLinks = 0x0310;
    public const int WatchdogDivider = 0x0400, WatchdogTime = 0x0420;
    public const int EepromOwner = 0x0500, EepromControl = 0x0502;
    public const int Fmmus = 0x0600, FmmuBytes = 16, SyncManagers = 0x0800, SyncManagerBytes = 8;
    public const int PortTimes = 0x0900, SystemTime = 0x0910, LatchedTime = 0x0918, TimeOffset = 0x0920, TimeDelay = 0x0928;
    public const int TimeDifference = 0x092C, SpeedCounterStart = 0x0930;
    public const int SyncUnit = 0x0980, SyncActivation = 0x0981, SyncStart = 0x0990, SyncPeriod = 0x09A0;

    public static int SyncManager(int number) => SyncManagers + (SyncManagerBytes * number);
}

internal static class LittleEndian
{
    /// <summary>The low <paramref name="count"/> bytes of a value.</summary>
    public static byte[] Bytes(long value, int count) => [.. Enumerable.Range(0, count).Select(place => (byte)(value >> (8 * place)))];

    /// <summary>Up to eight bytes, without a sign.</summary>
    public static long Number(ReadOnlySpan<byte> bytes)
    {
        long value = 0;
        for (int place = Math.Min(bytes.Length, sizeof(long)) - 1; place >= 0; place--)
            value = (value << 8) | bytes[place];
        return value;
    }
}
