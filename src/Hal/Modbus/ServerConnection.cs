using Stressloop.Hal.Links;

namespace Stressloop.Hal.Modbus;

/// <summary>
/// One client of a <see cref="ModbusServer"/>, or its serial bus: finds the requests, and sends the replies in order when they are due.
/// </summary>
internal sealed class ServerConnection(ModbusServer server, IRegisterBank bank, Link link, RtuEndpoint? bus)
{
    private const int MaxHeld = 64;

    // Longer than the standard's gap, because USB adapters deliver one frame in pieces.
    private const long FrameEndNs = 50_000_000;

    private readonly Inbox inbox = new(1024);
    private readonly (byte[] Frame, int Length,
        long DueNs)[] held = [.. Enumerable.Range(0, MaxHeld).Select(_ => (new byte[TcpFrame.MaxBytes], 0, 0L))];
    private int first;
    private int heldCount;
    private int echoOwed;
    private bool readsOnly;

    public Link Link => link;

    public long HeardAtNs { get; private set; }

    public long NextDueNs => heldCount == 0 ? long.MaxValue : held[first].DueNs;

    public void Accept(int socket, bool mayWrite)
    {
        readsOnly = !mayWrite;
        Libc.SendWithoutDelay(socket);
        link.Adopt(socket);
        inbox.Clear();
        (heldCount, HeardAtNs) = (0, MonotonicClock.NowNs);
    }

    public void Receive()
    {
        long now = MonotonicClock.NowNs;
        if (bus is not null && now - HeardAtNs > FrameEndNs + (long)(bus.GapS * 1e9))
            inbox.Clear();
        HeardAtNs = now;
        inbox.Fill(link, 0);
        int echoed = Math.Min(echoOwed, inbox.Bytes.Length);
        inbox.Consume(echoed);
        echoOwed -= echoed;
        while (link.IsUp && (bus is null ? NextTcpRequest() : NextRtuRequest()) is > 0 and int length)
        {
            Answer(inbox.Bytes[..length]);
            inbox.Consume(length);
            SendWhatIsDue();
        }
    }

    public void SendWhatIsDue()
    {
        for (; heldCount > 0 && held[first].DueNs <= MonotonicClock.NowNs; (first, heldCount) = ((first + 1) % MaxHeld, heldCount - 1))
        {
            if (link.IsUp && link.Send(held[first].Frame.AsSpan(0, held[first].Length)) && bus is { Echo: true })
                echoOwed += held[first].Length;
        }
    }

    private int NextTcpRequest()
    {
        int length = TcpFrame.Measure(inbox.Bytes);
        if (length < 0)
            link.Drop(Libc.Errors.Garbled);
        return length;
    }

    /// <summary>Skips noise and other units' traffic up to the next whole request for this server, and returns its length.</summary>
    private int NextRtuRequest()
    {
        for (var rest = inbox.Bytes; rest.Length > RtuFrame.Overhead; rest = rest[1..])
        {
            int skipped = inbox.Bytes.Length - rest.Length;
            int payloadBytes = Responder.Measure(rest[RtuFrame.PayloadAt..]);
            // An unknown function does not tell its length, so it is recognised only when it stands alone.
            int length = payloadBytes > 0 ? payloadBytes + RtuFrame.Overhead : skipped == 0 && rest[1] < Payload.RefusalFlag
                ? rest.Length
                : 0;
            if (bank.Serves(rest[0]) && length <= RtuFrame.MaxBytes && RtuFrame.StartsWithFrame(rest, length))
            {
                inbox.Consume(skipped);
                return length;
            }
        }

        return 0;
    }

    private void Answer(ReadOnlySpan<byte> request)
    {
        if (heldCount == MaxHeld || server.Offline || server.Hears?.Invoke(request) == false)
            return;
        ref var reply = ref held[(first + heldCount) % MaxHeld];
        int payloadAt = bus is null ? TcpFrame.PayloadAt : RtuFrame.PayloadAt;
        byte unit = request[payloadAt - 1];
        // Over TCP, units 0 and 255 mean the server itself.
        byte meant = bus is null && unit is 0 or 255 && !bank.Serves(unit) ? StandardMap.Unit : unit;
        var payload = bus is null ? request[payloadAt..] : request[payloadAt..^2];
        int payloadBytes = Responder.Answer(bank, meant, payload, reply.Frame.AsSpan(payloadAt), readsOnly);
        int length = bus is null
            ? TcpFrame.Seal(reply.Frame, Payload.Word(request, 0), unit, payloadBytes)
            : RtuFrame.Seal(reply.Frame, unit, payloadBytes);

        var fate = server.Tamper?.Invoke(request, reply.Frame.AsSpan(0, length)) ?? default;
        if (fate.Drop)
            return;
        reply.Length = Math.Clamp(length - fate.CutBytes, 0, length);
        reply.DueNs = HeardAtNs + Math.Max(fate.DelayNs, (long)((bus?.GapS ?? 0) * 1e9));
        heldCount++;
    }
}
