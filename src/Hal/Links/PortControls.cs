using System.Runtime.InteropServices;

namespace Stressloop.Hal.Links;

/// <summary>The system's <c>ioctl</c>, or a test's, since a pseudo-terminal has neither modem lines nor a transceiver.</summary>
internal delegate int DeviceControl(int descriptor, nuint request, Span<byte> argument);

/// <summary>What a serial port needs beyond its baud rate and framing, each time that it is opened.</summary>
internal sealed class PortControls(SerialLine line, DeviceControl control)
{
    private const nuint Claim = 0x540C, Release = 0x540D, RaiseLines = 0x5416, LowerLines = 0x5417;
    private const nuint GetDriverSettings = 0x541E, SetDriverSettings = 0x541F, GetRs485 = 0x542E, SetRs485 = 0x542F;
    private const int Dtr = 2, Rts = 4;

    /// <returns>False if the kernel was to switch the transceiver, and does not.</returns>
    public bool Apply(int port)
    {
        AskForLowLatency(port);
        // A port without modem lines refuses, which does no harm.
        SetLine(port, Dtr, line.Dtr);
        if (line.Rs485 == Rs485Mode.Off)
            SetLine(port, Rts, line.Rts);
        else if (!AskForDirectionControl(port))
            return false;
        // A lock keeps out only the programs that ask for it. This keeps out all but root's, such as a modem manager's or a terminal's.
        _ = control(port, Claim, []);
        return true;
    }

    /// <summary>The claim outlives the descriptor while any other is open, as on a pseudo-terminal.</summary>
    public void GiveUp(int port) => _ = control(port, Release, []);

    private void SetLine(int port, int modemLine, bool high) =>
        _ = control(port, high ? RaiseLines : LowerLines, MemoryMarshal.AsBytes(new Span<int>(ref modemLine)));

    /// <summary>USB adapters otherwise hold received bytes back for up to 16 ms. A port without the setting refuses, which does no harm.</summary>
    private void AskForLowLatency(int port)
    {
        const int flagsAt = 16, lowLatency = 1 << 13;
        Span<byte> driver = stackalloc byte[128];
        if (control(port, GetDriverSettings, driver) != 0)
            return;
        MemoryMarshal.AsRef<int>(driver[flagsAt..]) |= lowLatency;
        _ = control(port, SetDriverSettings, driver);
    }

    /// <summary>The board's own delays and termination stay. The kernel answers with what it has really set.</summary>
    private bool AskForDirectionControl(int port)
    {
        const int enabled = 1, highToSend = 2, highToListen = 4, direction = enabled | highToSend | highToListen;
        int wanted = enabled | (line.Rs485 == Rs485Mode.RtsHighToSend ? highToSend : highToListen);
        Span<byte> settings = stackalloc byte[32];
        ref int flags = ref MemoryMarshal.AsRef<int>(settings);
        if (control(port, GetRs485, settings) != 0)
            return false;
        flags = (flags & ~direction) | wanted;
        return control(port, SetRs485, settings) == 0 && (flags & direction) == wanted;
    }
}
