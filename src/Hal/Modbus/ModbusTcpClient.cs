using Stressloop.Hal.Links;

namespace Stressloop.Hal.Modbus;

/// <summary>
/// Modbus TCP. Only the reply with the request's own transaction number counts. While the device is behind, each request is repeated ever
/// less often, so that a slow device can catch up and a lost frame costs only one cycle.
/// </summary>
internal sealed class ModbusTcpClient(Link link) : ModbusClient(link)
{
    private const long LongestPauseNs = 100_000_000;

    // A pulled cable closes nothing, so this much silence counts as a loss.
    private const long SilenceNs = 2_000_000_000;

    private readonly byte[] frame = new byte[TcpFrame.MaxBytes];
    private long sent;
    private long answered;
    private long behindSinceNs;
    private long heardAtNs;

    public override ModbusClient StepHasBegun()
    {
        // Far from this client's numbers, so that none of its replies can be taken by the heir.
        long next = sent + 0x4000;
        return new ModbusTcpClient(Link.StepHasBegun()) { sent = next, answered = next };
    }

    private protected override ModbusResult Transact(ModbusRequest request, long deadlineNs)
    {
        var (sentAtNs, transaction) = request.LastSent;
        if (transaction > answered)
        {
            long repeatAtNs = sentAtNs + Math.Min(LongestPauseNs, (sentAtNs - behindSinceNs) / 2);
            var late = Await(transaction, null, Math.Min(deadlineNs, repeatAtNs));
            if (!Link.IsUp || (!late.IsOk && deadlineNs < repeatAtNs))
                return late;
        }

        long now = MonotonicClock.NowNs;
        if (answered == sent)
            behindSinceNs = heardAtNs = now;
        request.LastSent = (now, ++sent);
        int length = TcpFrame.Seal(frame, (ushort)sent, request.Unit, request.Encode(frame.AsSpan(TcpFrame.PayloadAt)));
        return Link.Send(frame.AsSpan(0, length)) ? Await(sent, request, deadlineNs) : ModbusOutcome.LinkLost;
    }

    private protected override void Reconnected() => answered = sent;

    private protected override string Advise(ModbusOutcome outcome) => outcome == ModbusOutcome.Timeout
        ? "no answer in time. Check the unit number; if that is right, the device or the network is too slow for this period"
        : "the answer is damaged or is not Modbus TCP. Check the port, and that a gateway is not set to pass RTU frames through";

    /// <summary>Reads replies up to this transaction's. Without a request, that one is late too and is only counted.</summary>
    private ModbusResult Await(long transaction, ModbusRequest? request, long deadlineNs)
    {
        while (answered < transaction)
        {
            int length = TcpFrame.Measure(Inbox.Bytes);
            if (length == 0)
            {
                if (Inbox.Fill(Link, deadlineNs) == 0)
                    return GiveUp();
                continue;
            }

            if (length < 0)
                return StartAfresh();
            var reply = Inbox.Bytes[..length];
            long age = (ushort)(sent - Payload.Word(reply, 0));
            Inbox.Consume(length);
            if (age < sent - answered)
                (answered, heardAtNs) = (sent - age, MonotonicClock.NowNs);
            else if (MonotonicClock.NowNs >= deadlineNs)
                return ModbusOutcome.Timeout;
            if (request is not null && answered == transaction)
            {
                var payload = reply[TcpFrame.PayloadAt..];
                return reply[TcpFrame.PayloadAt - 1] == request.Unit && request.IsAnsweredBy(payload)
                    ? Accept(request, payload)
                    : StartAfresh();
            }
        }

        return ModbusOutcome.Ok;
    }

    private ModbusOutcome GiveUp()
    {
        // Half a reply may be a cut one, and the next reply would then supply its missing registers.
        if (!Inbox.Bytes.IsEmpty)
            return StartAfresh();
        if (Link.IsUp && MonotonicClock.NowNs - heardAtNs > SilenceNs)
            Link.Drop(Libc.Errors.TimedOut);
        return ModbusOutcome.Timeout;
    }

    /// <summary>A stream has no marks between frames, so once it is out of step only a new connection is sure to be in step.</summary>
    private ModbusOutcome StartAfresh()
    {
        Link.Drop(Libc.Errors.Garbled);
        return ModbusOutcome.Garbled;
    }
}
