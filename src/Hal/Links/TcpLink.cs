using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Stressloop.Config;

namespace Stressloop.Hal.Links;

/// <summary>A TCP connection. The name is resolved once, because a resolver neither keeps a deadline nor spares the heap.</summary>
public sealed class TcpLink : Link
{
    private const long ConnectPatienceNs = 2_000_000_000;
    private const int Stream = 1;

    private readonly byte[] address;
    private long giveUpAtNs;

    private TcpLink(byte[] address) => this.address = address;

    /// <exception cref="InputException">The host is unknown, or nothing there accepts the connection.</exception>
    public static TcpLink Connect(string host, int port)
    {
        string loss = "";
        foreach (var candidate in Resolve(host))
        {
            var native = new IPEndPoint(candidate, port).Serialize();
            var link = new TcpLink(native.Buffer[..native.Size].ToArray());
            if (link.EnsureUp(MonotonicClock.NowNs + ConnectPatienceNs + 1_000_000))
                return link;
            loss = link.DescribeLoss();
            link.Dispose();
        }

        throw new InputException(loss);
    }

    public override string DescribeLoss() => Error switch
    {
        Libc.Errors.Refused =>
            "the connection was refused: nothing listens on that port. Check the port, and that the device's server is on",
        Libc.Errors.TimedOut => "the host does not answer. Check its address, the cable and any firewall",
        Libc.Errors.Garbled => "what the device sends is damaged or of another protocol. Check the port",
        Libc.Errors.ClosedByPeer => "the device closed the connection. It may have restarted, or it accepts no more clients",
        _ => $"the connection failed ({Marshal.GetPInvokeErrorMessage(Error)}). Check the address and the network",
    };

    /// <summary>The host's addresses, IPv4 first.</summary>
    internal static IPAddress[] Resolve(string host)
    {
        try
        {
            var found = IPAddress.TryParse(host, out var literal) ? [literal] : Dns.GetHostAddresses(host);
            return found.Length > 0
                ? [.. found.OrderBy(each => each.AddressFamily)]
                : throw new SocketException((int)SocketError.HostNotFound);
        }
        catch (Exception e) when (e is SocketException or ArgumentException)
        {
            throw new InputException(
                $"the host name `{PlainText.OneLine(host)}` is not known. Check its spelling, or write the IP address", e);
        }
    }

    /// <summary>A link that a server fills with accepted connections, and that never connects by itself.</summary>
    internal static TcpLink Unconnected() => new([]);

    private protected override int Open()
    {
        int socket = Libc.Socket(family: BitConverter.ToUInt16(address), Stream | Libc.NonBlocking | Libc.CloseOnExec, 0);
        if (socket < 0)
            return -Libc.Errno;
        Libc.SendWithoutDelay(socket);
        giveUpAtNs = MonotonicClock.NowNs + ConnectPatienceNs;
        int error = Libc.Connect(socket, address, address.Length) == 0 ? 0 : Libc.Errno;
        if (error is 0 or Libc.Errors.InProgress)
            return socket;
        Libc.Close(socket);
        return -error;
    }

    private protected override int FinishOpening(long deadlineNs) =>
        Libc.Await(Descriptor, Libc.Writable, Math.Min(deadlineNs, giveUpAtNs)) ? Libc.PendingError(Descriptor)
        : MonotonicClock.NowNs < giveUpAtNs ? Libc.Errors.InProgress
        : Libc.Errors.TimedOut;

    private protected override Link CreateTwin() => new TcpLink(address);
}
