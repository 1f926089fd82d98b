using System.IO.Ports;
using System.Runtime.InteropServices;
using System.Text;
using Stressloop.Config;

namespace Stressloop.Hal.Links;

/// <summary>
/// A serial port. <see cref="SerialPort"/> sets it up once; the cycle then uses the bare descriptor, and after a loss restores the
/// same settings, because <see cref="SerialPort"/> allocates on every call and does not notice an adapter being pulled.
/// </summary>
public sealed class SerialLink : Link
{
    private const nuint GetSettings = 0x802C542A, SetSettingsAndFlush = 0x402C542D, GetDriverSettings = 0x541E, SetDriverSettings = 0x541F;
    private const int ExclusiveLockOrFail = 2 | 4;

    private readonly SerialLine line;
    private readonly byte[] path;
    private byte[]? settings;

    private SerialLink(SerialLine line) => (this.line, path) = (line, Encoding.UTF8.GetBytes(line.Port + '\0'));

    /// <exception cref="InputException">The port is missing, forbidden, in use, or does not take these settings.</exception>
    public static SerialLink Connect(SerialLine line)
    {
        var link = new SerialLink(line);
        try
        {
            if (!link.EnsureUp(0))
                throw new InputException(link.DescribeLoss());
            link.Configure();
            return link;
        }
        catch (InputException)
        {
            link.Dispose();
            throw;
        }
    }

    /// <summary>Drops all that the system has received and not yet delivered.</summary>
    public void DiscardInput() => Libc.Flush(Descriptor, queue: 0);

    public override string DescribeLoss() => Error switch
    {
        Libc.Errors.NoSuchFile => $"there is no port {line.Port}. Check that the adapter is plugged in; {PortsThatExist()}",
        Libc.Errors.AccessDenied or Libc.Errors.NotPermitted =>
            $"no permission to open {line.Port}. Add this user to the port's group (usually `dialout`), then log in again",
        Libc.Errors.Busy or Libc.Errors.WouldBlock => $"{line.Port} is in use by another program; close that first",
        Libc.Errors.NotATerminal or Libc.Errors.IsFolder => $"{line.Port} is not a serial port; {PortsThatExist()}",
        Libc.Errors.ClosedByPeer => $"{line.Port} went away. The adapter may have been unplugged",
        _ => $"{line.Port} failed ({Marshal.GetPInvokeErrorMessage(Error)}). The adapter may have been unplugged",
    };

    private protected override int Open()
    {
        int port = Libc.Open(path, Libc.ReadWrite | Libc.NoControllingTerminal | Libc.NonBlocking | Libc.CloseOnExec);
        if (port < 0)
            return -Libc.Errno;
        if (Libc.Lock(port, ExclusiveLockOrFail) == 0 && Restore(port))
            return port;
        int error = Libc.Errno;
        Libc.Close(port);
        return -error;
    }

    private protected override Link CreateTwin() => new SerialLink(line) { settings = settings };

    private static string PortsThatExist() =>
        SerialLine.ListPorts() is { Count: > 0 } ports
            ? $"this machine has {string.Join(", ", ports.Take(8))}"
            : "this machine has no serial ports";

    /// <summary>
    /// USB adapters otherwise hold received bytes back for up to 16 ms. A port without the setting refuses, which does no harm.
    /// </summary>
    private static void AskForLowLatency(int port)
    {
        const int flagsAt = 16, lowLatency = 1 << 13;
        Span<byte> driver = stackalloc byte[128];
        if (Libc.DeviceControl(port, GetDriverSettings, driver) != 0)
            return;
        MemoryMarshal.AsRef<int>(driver[flagsAt..]) |= lowLatency;
        _ = Libc.DeviceControl(port, SetDriverSettings, driver);
    }

    /// <summary>Applies the saved settings; before there are any, only makes sure that this is a serial port.</summary>
    private bool Restore(int port)
    {
        if (settings is null)
            return Libc.DeviceControl(port, GetSettings, stackalloc byte[64]) == 0;
        AskForLowLatency(port);
        return Libc.DeviceControl(port, SetSettingsAndFlush, settings) == 0;
    }

    private void Configure()
    {
        settings = new byte[64];
        try
        {
            using var port = new SerialPort(
                line.Port, line.Baud, line.Parity, line.DataBits, line.StopBits == 2 ? StopBits.Two : StopBits.One);
            port.Open();
            if (Libc.DeviceControl(Descriptor, GetSettings, settings) != 0)
                throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        }
        catch (Exception e) when (e is IOException or ArgumentException or UnauthorizedAccessException or InvalidOperationException)
        {
            throw new InputException($"{line.Port} cannot be set to {line.Setting} ({e.Message}). A pseudo-terminal takes no parity", e);
        }

        if (!Restore(Descriptor))
            throw new InputException($"{line.Port} does not keep the setting {line.Setting}: {Marshal.GetLastPInvokeErrorMessage()}");
    }
}
