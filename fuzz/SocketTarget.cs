using System.Net.Sockets;
using Stressloop.Harness;
using Stressloop.Recording;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Remote;
using Stressloop.Support;

namespace Stressloop.Fuzz;

/// <summary>Requests, a line each, over a real socket to a loop that runs. Every answer must be JSON, and the loop must survive.</summary>
internal sealed class SocketTarget : ITarget
{
    private const int MostRequests = 6;

    private static readonly string Config = File.ReadAllText(Repo.PathOf("hil-bench/rigs/flowing-steel.toml"));

    private readonly Lazy<ControlSocket> socket = new(() => new ControlSocket(Samples.PathOf("control.sock")));

    public string Name => "socket";

    public IEnumerable<byte[]> Seeds() => Samples.Texts(
        "status\nconfig\nstop\nstart\n", "stop\njog 1.5 0 0.25\nreference 1 0\nunload\n", "stop\nreset\r\nrollback\nstart force\n",
        "stop\nspecimen \"[specimen]\\nid = \\\"A\\\"\"\n", "stop\ntare\nhold -1 0\nrenew 1\nrelease 1\ntrace 0\n");

    public void Take(byte[] input)
    {
        var run = new VirtualRun(Config, durationS: 1e6, cyclesInMemory: 1024);
        run.Between = _ => Thread.Yield();
        var revisions = new Revisions(run.Loop, run.Revision);
        using var status = new StatusWriter(run.Loop, revisions);
        var commands = new Commands(run.Loop, revisions, status);
        var loop = Task.Run(run.Run);
        try
        {
            run.Loop.AwaitEffect();
            foreach (byte[] request in Lines(input).Take(MostRequests))
                Ask(commands, request);
        }
        finally
        {
            run.Loop.Mailbox.Abort();
            loop.GetAwaiter().GetResult();
        }
    }

    private static IEnumerable<byte[]> Lines(byte[] input)
    {
        for (int start = 0, end; start < input.Length; start = end)
        {
            end = Array.IndexOf(input, (byte)'\n', start) is >= 0 and int at ? at + 1 : input.Length;
            yield return input[start..end];
        }
    }

    private void Ask(Commands commands, byte[] request)
    {
        var server = socket.Value;
        using var client = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        client.Connect(new UnixDomainSocketEndPoint(Samples.PathOf("control.sock")));
        using var stream = new NetworkStream(client);
        stream.Write(request);
        client.Shutdown(SocketShutdown.Send);
        server.Serve(commands.Respond, waitMs: 1000);

        using var answer = new MemoryStream();
        stream.CopyTo(answer);
        if (request[^1] == '\n')
            SavedJson.Read<System.Text.Json.JsonElement>(answer.ToArray());
        else if (answer.Length > 0)
            throw new InvalidOperationException("Half a line was taken for a request.");
    }
}
