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
    private const nuint GetSettings = 0x802C542A, SetSettingsAndFlush = 0x402C542D;
    private const int ExclusiveLockOrFail = 2 | 4;

    private readonly SerialLine line;
    private readonly byte[] path;
    private readonly PortControls controls;
    private byte[]? settings;

    private SerialLink(SerialLine line, PortControls controls) =>
        (this.line, this.controls, path) = (line, controls, Encoding.UTF8.GetBytes(line.Port + '\0'));

    /// <exception cref="InputException">The port is missing, forbidden, in use, or does not take these settings.</exception>
    public static SerialLink Connect(SerialLine line) => Connect(line, Libc.DeviceControl);

    internal static SerialLink Connect(SerialLine line, DeviceControl control)
    {
        var link = new SerialLink(line, new PortControls(line, control));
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
        Libc.Errors.NotSupported =>
            $"the driver of {line.Port} does not switch an RS-485 transceiver in that way. Remove `rs485` from the URL: a USB adapter needs none",
        Libc.Errors.ClosedByPeer => $"{line.Port} went away. The adapter may have been unplugged",
        _ => $"{line.Port} failed ({Marshal.GetPInvokeErrorMessage(Error)}). The adapter may have been unplugged",
    };

    private protected override int Open()
    {
        int port = Libc.Open(path, Libc.ReadWrite | Libc.NoControllingTerminal | Libc.NonBlocking | Libc.CloseOnExec);
        if (port < 0)
            return -Libc.Errno;
        int error = Libc.Lock(port, ExclusiveLockOrFail) == 0 ? Restore(port) : Libc.Errno;
        if (error == 0)
            return port;
        Libc.Close(port);
        return -error;
    }

    private protected override Link CreateTwin() => new SerialLink(line, controls) { settings = settings };

    private protected override void BeforeClosing() => controls.GiveUp(Descriptor);

    private static string PortsThatExist() =>
        SerialLine.ListPorts() is { Count: > 0 } ports
            ? $"this machine has {string.Join(", ", ports.Take(8))}"
            : "this machine has no serial ports";

    /// <summary>Applies the saved settings; before there are any, only makes sure that this is a serial port.</summary>
    /// <returns>0, or an error number.</returns>
    private int Restore(int port)
    {
        if (settings is null)
            return Libc.DeviceControl(port, GetSettings, stackalloc byte[64]) == 0 ? 0 : Libc.Errno;
        if (Libc.DeviceControl(port, SetSettingsAndFlush, settings) != 0)
            return Libc.Errno;
        return controls.Apply(port) ? 0 : Libc.Errors.NotSupported;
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

        int error = Restore(Descriptor);
        if (error == 0)
            return;
        Drop(error);
        throw new InputException(error == Libc.Errors.NotSupported
            ? DescribeLoss()
            : $"{line.Port} does not keep the setting {line.Setting}: {Marshal.GetPInvokeErrorMessage(error)}");
    }
}
