using System.Collections.Concurrent;
using System.Net.Sockets;
using Stressloop.Recording;
using Stressloop.Runtime.Remote;
using Stressloop.Support;

namespace Stressloop.Dashboard.Tests;

/// <summary>A control socket that answers with whatever status a test sets, and keeps the commands that reach it.</summary>
internal sealed class FakeController : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Socket listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
    private long cycles;

    public FakeController()
    {
        listener.Bind(new UnixDomainSocketEndPoint(SocketPath));
        listener.Listen();
        new Thread(Serve) { IsBackground = true }.Start();
    }

    public string SocketPath => scratch.PathOf("control.sock");

    public ConcurrentQueue<string> Commands { get; } = [];

    /// <summary>A tare is answered only while this is set.</summary>
    public ManualResetEventSlim AnswersTare { get; } = new(true);

    public bool LoopHangs { get; set; }

    public ControllerStatus Status { get; set; } = Ready;

    public static ControllerStatus Ready => Harness.Statuses.Ready with
    {
        StressMpa = [100, 102],
        PositionMm = [1, 2],
        VelocityMmS = [3, 4],
        GainMmSPerMpa = [0.25, 0.5],
        TargetMpa = 104,
        MeasurePerReading = 0.5,
        RecipeStressMpa = 50.5,
        Overruns = 7,
        ConfigPath = "/presses/one.toml",
        Simulated = true,
    };

    public void CountAfresh() => cycles = 0;

    public void Die() => listener.Dispose();

    public void Dispose()
    {
        Die();
        AnswersTare.Set();
        scratch.Dispose();
    }

    private void Serve()
    {
        try
        {
            while (true)
            {
                var connection = listener.Accept();
                new Thread(() => Answer(connection)) { IsBackground = true }.Start();
            }
        }
        catch (Exception e) when (e is SocketException or ObjectDisposedException)
        {
            // The test is over, or has let the controller die.
        }
    }

    private void Answer(Socket connection)
    {
        using var stream = new NetworkStream(connection, ownsSocket: true);
        using var reader = new StreamReader(stream);
        try
        {
            if (reader.ReadLine() is { } request and not "config")
                stream.Write(AnswerTo(request));
        }
        catch (IOException)
        {
            // The dashboard has been ended.
        }
    }

    private byte[] AnswerTo(string request)
    {
        if (request.StartsWith("trace ", StringComparison.Ordinal))
            return SavedJson.Write(new Trace { Cycles = [], Next = 0, StartedS = 0 });
        if (request != "status")
            Commands.Enqueue(request);
        if (request == "tare")
            AnswersTare.Wait();
        return SavedJson.Write(Status with { Cycles = LoopHangs || request != "status" ? cycles : Interlocked.Increment(ref cycles) });
    }
}
