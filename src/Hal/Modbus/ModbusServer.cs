using System.Net;
using System.Net.Sockets;
using Stressloop.Config;
using Stressloop.Hal.Links;

namespace Stressloop.Hal.Modbus;

/// <summary>Decides whether a request frame reaches the registers at all.</summary>
public delegate bool RequestFilter(ReadOnlySpan<byte> request);

/// <summary>Sees each finished reply frame before it leaves, and may change its bytes.</summary>
public delegate ReplyFate ReplyHook(ReadOnlySpan<byte> request, Span<byte> reply);

/// <summary>What happens to a reply on its way. The default is nothing. A delayed reply holds back those behind it.</summary>
public readonly record struct ReplyFate(bool Drop = false, long DelayNs = 0, int CutBytes = 0);

/// <summary>Serves a register bank over TCP or RTU with functions 3, 4, 6, 16 and 23. Serving allocates nothing.</summary>
public sealed class ModbusServer : IDisposable
{
    private const int MaxClients = 16;
    private const long LookAroundNs = 20_000_000;

    private readonly Socket? listener;
    private readonly ServerConnection[] connections;
    private readonly Libc.PollEntry[] watched = new Libc.PollEntry[MaxClients + 1];
    private readonly ServerConnection[] watchedConnections = new ServerConnection[MaxClients];
    private Thread? thread;
    private volatile bool closing;
    private volatile bool offline;

    /// <exception cref="InputException">The address or port cannot be used.</exception>
    public ModbusServer(ModbusEndpoint endpoint, IRegisterBank bank)
    {
        Libc.RequireLinux();
        try
        {
            if (endpoint is RtuEndpoint bus)
            {
                (Endpoint, connections) = (bus, [new ServerConnection(this, bank, SerialLink.Connect(bus.Line), bus)]);
                return;
            }

            var address = (TcpEndpoint)endpoint;
            listener = Listen(address);
            Endpoint = address with { Port = ((IPEndPoint)listener.LocalEndPoint!).Port };
            connections = [.. Enumerable.Range(0, MaxClients).Select(_ => new ServerConnection(this, bank, TcpLink.Unconnected(), null))];
        }
        catch (InputException e)
        {
            throw new InputException($"{endpoint}: {e.Message}", e);
        }
    }

    /// <summary>Where it listens, with the port that it really got.</summary>
    public ModbusEndpoint Endpoint { get; }

    /// <summary>While set, connections are closed and a serial bus gets no answer.</summary>
    public bool Offline { get => offline; set => offline = value; }

    /// <summary>Decides by a TCP client's address whether it may write. Without it, all may.</summary>
    public Func<IPAddress, bool>? MayWrite { get; init; }

    public RequestFilter? Hears { get; set; }

    public ReplyHook? Tamper { get; set; }

    /// <summary>
    /// Answers requests on the calling thread until the deadline. If that has passed, it still answers those that are waiting.
    /// </summary>
    public void Serve(long deadlineNs)
    {
        do
        {
            ServeOnce(deadlineNs);
        }
        while (MonotonicClock.NowNs < deadlineNs && !closing);
    }

    /// <summary>Waits for something to do, but not past the deadline, and does it.</summary>
    public void ServeOnce(long deadlineNs)
    {
        long wakeNs = Math.Min(deadlineNs, MonotonicClock.NowNs + LookAroundNs);
        int count = 0;
        foreach (var connection in connections)
        {
            if (listener is not null && offline && connection.Link.IsUp)
                connection.Link.Drop(Libc.Errors.ClosedByPeer);
            if (listener is null ? !connection.Link.EnsureUp(0) : !connection.Link.IsUp)
                continue;
            wakeNs = Math.Min(wakeNs, connection.NextDueNs);
            watchedConnections[count] = connection;
            watched[count++] = new Libc.PollEntry { Descriptor = connection.Link.Descriptor, Events = Libc.Readable };
        }

        watched[count] = new Libc.PollEntry { Descriptor = listener is null ? -1 : (int)listener.Handle, Events = Libc.Readable };
        Libc.Await(watched.AsSpan(0, count + 1), wakeNs);
        for (int i = 0; i < count; i++)
        {
            watchedConnections[i].SendWhatIsDue();
            if (watched[i].Happened != 0)
                watchedConnections[i].Receive();
        }

        if (watched[count].Happened != 0)
            Accept();
    }

    /// <summary>Serves on a thread of its own until disposed.</summary>
    public ModbusServer Start()
    {
        thread = new Thread(() => Serve(long.MaxValue)) { IsBackground = true, Name = "modbus server" };
        thread.Start();
        return this;
    }

    public void Dispose()
    {
        closing = true;
        thread?.Join();
        listener?.Dispose();
        foreach (var connection in connections)
            connection.Link.Dispose();
    }

    private static Socket Listen(TcpEndpoint endpoint)
    {
        var address = TcpLink.Resolve(endpoint.Host)[0];
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { Blocking = false };
        try
        {
            socket.Bind(new IPEndPoint(address, endpoint.Port));
            socket.Listen();
            return socket;
        }
        catch (SocketException e)
        {
            socket.Dispose();
            string cause = e.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "another program already listens on this port; end it, or choose another port",
                SocketError.AccessDenied => "ports below 1024 need privileges; choose one such as 5020",
                SocketError.AddressNotAvailable =>
                    "this is not an address of this machine; write 127.0.0.1, or that of one of its interfaces",
                _ => e.Message,
            };
            throw new InputException($"cannot listen: {cause}", e);
        }
    }

    /// <returns>Null if the client has gone already.</returns>
    private static IPAddress? AddressOf(int descriptor)
    {
        try
        {
            using var socket = new Socket(new SafeSocketHandle(descriptor, ownsHandle: false));
            return (socket.RemoteEndPoint as IPEndPoint)?.Address;
        }
        catch (SocketException)
        {
            return null;
        }
    }

    /// <summary>Gives a new client a free place, or that of the client that has been silent longest.</summary>
    private unsafe void Accept()
    {
        int socket = Libc.Accept((int)listener!.Handle, null, null, Libc.NonBlocking | Libc.CloseOnExec);
        if (socket < 0)
            return;
        var place = connections[0];
        foreach (var other in connections)
        {
            if (place.Link.IsUp && (!other.Link.IsUp || other.HeardAtNs < place.HeardAtNs))
                place = other;
        }

        place.Accept(socket, mayWrite: MayWrite is null || (AddressOf(socket) is { } client && MayWrite(client)));
    }
}
