using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Recording;
using Stressloop.Runtime.Os;

namespace Stressloop.Runtime.Remote;

/// <summary>
/// Talks to a running controller. Every call makes its own connection, so one client serves any thread and outlives a restart of the
/// controller. Every call throws <see cref="InputException"/> when no controller answers. A command's answer comes once it has taken
/// effect.
/// </summary>
public sealed class ControlClient(string socketPath)
{
    private const int PatienceMs = 5000;

    public string SocketPath => socketPath;

    /// <summary>The controller at this socket, or else the only one that is running, or the only one that runs this config.</summary>
    public static ControlClient Find(string? socketPath = null, string? configPath = null)
    {
        if (socketPath is not null)
            return new ControlClient(socketPath);
        var running = Folders.KnownSockets()
            .Select(path => (Path: path, Config: new ControlClient(path).TryStatus()?.ConfigPath))
            .Where(found => found.Config is not null && (configPath is null || found.Config == Path.GetFullPath(configPath)))
            .ToList();
        return running switch
        {
            [var only] => new ControlClient(only.Path),
            [] => throw new InputException(
                $"No controller{(configPath is null ? "" : $" of {configPath}")} that this user may reach is running. Start one with `stressloop run`, "
                + "join the service's group, or name its socket with --socket."),
            _ => throw new InputException(
                "Several controllers are running; choose one:" + string.Concat(
                    running.Select(found => PlainText.OneLine($"  --socket {found.Path}   ({found.Config})").Insert(0, "\n")))),
        };
    }

    public ControllerStatus Status() => Ask<ControllerStatus>("status");

    public ControllerStatus Start() => Ask<ControllerStatus>("start");

    public ControllerStatus Stop() => Ask<ControllerStatus>("stop");

    public ControllerStatus Reset() => Ask<ControllerStatus>("reset");

    /// <summary>Begins a jog, which ends by itself.</summary>
    public ControllerStatus Jog(Ends velocityMmS, double durationS) =>
        Ask<ControllerStatus>(FormattableString.Invariant($"jog {velocityMmS.Left:R} {velocityMmS.Right:R} {durationS:R}"));

    /// <summary>Gives this position to where the rams are.</summary>
    public ControllerStatus Reference(Ends positionMm) =>
        Ask<ControllerStatus>(FormattableString.Invariant($"reference {positionMm.Left:R} {positionMm.Right:R}"));

    /// <summary>Returns to the gains and target that were in force before the last accepted edit.</summary>
    public ControllerStatus Rollback() => Ask<ControllerStatus>("rollback");

    /// <summary>The config, certificate and plan in force, which the file on disk may no longer match.</summary>
    public Revision InForce() => Ask<Revision>("config");

    private ControllerStatus? TryStatus()
    {
        try
        {
            return Status();
        }
        catch (InputException)
        {
            return null;
        }
    }

    private T Ask<T>(string request)
    {
        try
        {
            using var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified)
            {
                ReceiveTimeout = PatienceMs,
                SendTimeout = PatienceMs,
            };
            socket.Connect(new UnixDomainSocketEndPoint(socketPath));
            using var stream = new NetworkStream(socket);
            stream.Write(Encoding.ASCII.GetBytes(request + "\n"));
            return JsonSerializer.Deserialize<T>(stream, SavedJson.Format) ?? throw new JsonException();
        }
        catch (SocketException e) when (e.SocketErrorCode == SocketError.AccessDenied)
        {
            throw new InputException($"{socketPath}: only the controller's user and group may open this socket; join that group", e);
        }
        catch (Exception e) when (e is SocketException or IOException or JsonException or ArgumentException)
        {
            throw new InputException($"{socketPath}: no controller answers here", e);
        }
    }
}
