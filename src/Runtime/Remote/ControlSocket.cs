using System.Net.Sockets;
using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Hal.Links;

namespace Stressloop.Runtime.Remote;

/// <summary>Gives the answer to one request. It stays valid until the next.</summary>
public delegate ReadOnlySpan<byte> Responder(ReadOnlySpan<byte> request);

/// <summary>
/// A local socket that only this user and group can open: one line in, one answer out, and the connection closes. It serves with
/// plain descriptors, because accepting a <see cref="Socket"/> allocates and a page polls for months.
/// </summary>
public sealed class ControlSocket : IDisposable
{
    // Clients are served in turn, so this is how long a silent one can hold up another's stop.
    private const int ClientPatienceMs = 200;
    private const long LongestWaitNs = 1_500_000_000;
    private const UnixFileMode OwnerAndGroup =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.GroupWrite;

    private readonly Socket listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);

    // Room for a specimen with a whole table of flow curves.
    private readonly byte[] request = new byte[1 << 19];
    private long emptyAtNs = MonotonicClock.NowNs;

    /// <exception cref="InputException">The path is taken or cannot be a socket.</exception>
    public ControlSocket(string path)
    {
        try
        {
            var address = new UnixDomainSocketEndPoint(path);
            OutputFile.MakeFolderFor(path);
            RemoveIfAbandoned(path);
            listener.Bind(address);

            // Nobody can connect before Listen, so the mode is in place first.
            File.SetUnixFileMode(path, OwnerAndGroup);
            listener.Listen();
            listener.Blocking = false;
        }
        catch (Exception e) when (e is SocketException or ArgumentException)
        {
            listener.Dispose();
            string why = e switch
            {
                SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse } => "another controller, or a file, is there",
                SocketException => e.Message,
                _ => "a socket's path has 1 to 107 bytes",
            };
            throw new InputException($"{path}: cannot be the control socket: {why}. Name another with --socket", e);
        }
    }

    /// <summary>Whether the request in hand may have been waiting for long, as it does while this process is frozen.</summary>
    public bool HasWaited => MonotonicClock.NowNs - emptyAtNs > LongestWaitNs;

    /// <summary>
    /// Deletes the socket of a controller that was killed. Anything that answers, or can be opened as a file, is left alone.
    /// </summary>
    public static void RemoveIfAbandoned(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: 0 })
            return;
        using var probe = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified) { Blocking = false };
        try
        {
            probe.Connect(new UnixDomainSocketEndPoint(path));
        }
        catch (SocketException e)
        {
            if (e.SocketErrorCode == SocketError.ConnectionRefused && !OpensAsAFile(path))
                File.Delete(path);
        }
    }

    /// <summary>Serves one client, if one comes within the time.</summary>
    public unsafe void Serve(Responder respond, int waitMs)
    {
        int own = (int)listener.Handle;
        long nowNs = MonotonicClock.NowNs;
        if (!Libc.Await(own, Libc.Readable, nowNs))
            emptyAtNs = nowNs;
        int client = Libc.Await(own, Libc.Readable, Deadline(waitMs)) ? Libc.Accept(own, null, null, Libc.CloseOnExec) : -1;
        if (client < 0)
            return;

        int length = 0;
        long untilNs = Deadline(ClientPatienceMs);
        for (int count = 1; count > 0 && !IsWhole(length) && Libc.Await(client, Libc.Readable, untilNs); length += Math.Max(0, count))
            count = (int)Libc.Receive(client, request.AsSpan(length), request.Length - length, Libc.DontWait);

        var rest = AnswerTo(respond, length);
        untilNs = Deadline(ClientPatienceMs);
        for (int count = 1; count > 0 && !rest.IsEmpty && Libc.Await(client, Libc.Writable, untilNs); rest = rest[Math.Max(0, count)..])
            count = (int)Libc.Send(client, rest, rest.Length, Libc.DontWait | Libc.NoSignal);
        Libc.Close(client);
    }

    /// <summary>Closing the socket also removes its file.</summary>
    public void Dispose() => listener.Dispose();

    private static bool OpensAsAFile(string path)
    {
        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite).Dispose();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private static long Deadline(int inMs) => MonotonicClock.NowNs + (inMs * 1_000_000L);

    private bool IsWhole(int length) => request.AsSpan(0, length).Contains((byte)'\n');

    // A line that was cut short is no command: half of a jog is another jog.
    private ReadOnlySpan<byte> AnswerTo(Responder respond, int length) =>
        IsWhole(length) ? respond(request.AsSpan(0, request.AsSpan().IndexOf((byte)'\n')).TrimEnd((byte)'\r')) : [];
}
