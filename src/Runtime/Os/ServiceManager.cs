using System.Globalization;
using System.Net.Sockets;
using System.Text;

namespace Stressloop.Runtime.Os;

/// <summary>Speaks sd_notify to systemd, if that started this process. It never waits for it.</summary>
public sealed class ServiceManager : IDisposable
{
    private readonly Socket? socket;

    public ServiceManager()
    {
        if (Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is not { Length: > 0 } address)
            return;
        if (long.TryParse(Environment.GetEnvironmentVariable("WATCHDOG_USEC"), CultureInfo.InvariantCulture, out long microseconds) && microseconds > 0)
            WatchdogS = microseconds / 1e6;
        socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { Blocking = false };
        try
        {
            socket.Connect(new UnixDomainSocketEndPoint(address[0] == '@' ? '\0' + address[1..] : address));
        }
        catch (Exception e) when (e is SocketException or ArgumentException)
        {
            socket.Dispose();
            socket = null;
        }
    }

    /// <summary>How long systemd waits for a sign of life before it kills the service.</summary>
    public double WatchdogS { get; } = double.PositiveInfinity;

    public void Ready() => Send("READY=1"u8);

    /// <summary>
    /// Does work that may outlast the unit's start timeout. Otherwise systemd would end it, start it again, and so on for ever.
    /// </summary>
    public T KeepWaiting<T>(string status, Func<T> work)
    {
        if (socket is null)
            return work();
        Status(status);
        using var done = new ManualResetEventSlim();
        var asking = new Thread(() =>
        {
            do
            {
                Send("EXTEND_TIMEOUT_USEC=60000000"u8);
            }
            while (!done.Wait(TimeSpan.FromSeconds(1)));
        });
        asking.Start();
        try
        {
            return work();
        }
        finally
        {
            done.Set();
            asking.Join();
        }
    }

    /// <summary>The sign of life. It allocates nothing.</summary>
    public void Alive() => Send("WATCHDOG=1"u8);

    public void Stopping() => Send("STOPPING=1"u8);

    /// <summary>The line that <c>systemctl status</c> shows.</summary>
    public void Status(string text) => Send(Encoding.UTF8.GetBytes($"STATUS={text}"));

    public void Dispose() => socket?.Dispose();

    private void Send(ReadOnlySpan<byte> message) => socket?.Send(message, SocketFlags.None, out _);
}
