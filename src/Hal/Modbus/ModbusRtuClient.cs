using Stressloop.Hal.Links;

namespace Stressloop.Hal.Modbus;

/// <summary>
/// Modbus RTU. A reply does not say which request it answers, so after a missed deadline the bus stays free until the late reply has come
/// and been dropped. If it has not come by then, it may still come at any time: the unit's readings count again only once markers, reads of a
/// length that no other request has, have shown that nothing older can follow (<see cref="OwedReplies"/>).
/// </summary>
internal sealed class ModbusRtuClient(Link link, RtuEndpoint bus) : ModbusClient(link)
{
    // A stop has well under a second, and must go out in that time even if no reply ever comes.
    private const int LongestTimeoutAtStopMs = 100;

    private readonly WriteTurns turns = new();
    private readonly byte[] frame = new byte[RtuFrame.MaxBytes];
    private readonly RtuUnit[] units = new RtuUnit[256];
    private readonly long gapNs = (long)(bus.GapS * 1e9);

    // The stop's client. It has no cycles in which to rest or take turns; a stop gives each of its requests a share of the time.
    private bool isHeir;
    private int frameLength;
    private ModbusRequest? owed;
    private bool echoOwed;
    private bool othersWaited;
    private long giveUpAtNs;
    private long quietAtNs;

    public override ModbusClient StepHasBegun()
    {
        int timeoutMs = Math.Min(bus.TimeoutMs, LongestTimeoutAtStopMs);
        // The line goes first. A request is booked before it is sent, so the copy then holds every one that got out.
        var heir = new ModbusRtuClient(Link.StepHasBegun(), bus with { TimeoutMs = timeoutMs })
        {
            isHeir = true,
            quietAtNs = owed is null ? quietAtNs : giveUpAtNs - ((bus.TimeoutMs - timeoutMs) * 1_000_000L),
        };
        units.CopyTo(heir.units, 0);
        return heir;
    }

    internal override void Prepare(ModbusRequest request)
    {
        if (request.Read.Words.Length > 0)
            units[request.Unit].Expect(request);
    }

    private protected override ModbusResult Transact(ModbusRequest request, long deadlineNs)
    {
        if (!DropLateReply(request, deadlineNs) || Rests(request) || Yields(request, deadlineNs))
            return HoldBack(request);
        return request.Read.Words.Length > 0 ? Read(request, deadlineNs) : Write(request, deadlineNs);
    }

    private protected override void Reconnected() => owed = null;

    private protected override string Advise(ModbusOutcome outcome) => outcome switch
    {
        ModbusOutcome.Echoed => "the request itself came back, so the RS-485 adapter echoes. Add `echo=true` to the URL",
        ModbusOutcome.EchoMissing => "the answer came without an echo before it. Remove `echo=true` from the URL",
        ModbusOutcome.Garbled =>
            $"the answer is damaged. Check that the device is set to {bus.Line.Setting}, that no two units share a number, "
            + "and the termination",
        _ => $"no answer in time. Check the unit number, that the device is set to the baud rate and parity {bus.Line.Setting}, "
            + "and wires A and B",
    };

    private bool Rests(ModbusRequest request) => !isHeir && MonotonicClock.NowNs < units[request.Unit].RestsUntilNs;

    /// <summary>A request that can wait out its own timeout leaves the bus free behind it, and so is in no write's way.</summary>
    private bool Yields(ModbusRequest request, long deadlineNs) =>
        turns.Next is { } next && !Rests(next) && deadlineNs < GiveUpAtNs(request) && turns.MustYield(request);

    private long GiveUpAtNs(ModbusRequest request) =>
        MonotonicClock.NowNs + (long)(1e9 * (bus.FrameS(request.RequestBytes) + bus.FrameS(request.ReplyBytes))) + (bus.TimeoutMs * 1_000_000L);

    private ModbusOutcome HoldBack(ModbusRequest request)
    {
        if (request.Read.Words.Length == 0 && !isHeir)
            turns.NoteHeldBack(request);
        return ModbusOutcome.Timeout;
    }

    private ModbusResult Read(ModbusRequest request, long deadlineNs)
    {
        ref var unit = ref units[request.Unit];
        unit.Expect(request);
        do
        {
            bool marking = unit.Owed.NeedsMarker;
            var result = Ask(marking ? unit.Marker! : request, deadlineNs);
            if (!result.IsAnswered || (!marking && (unit.Owed.ReadsAreSettled || !result.IsOk)))
                return result;
        }
        while (MonotonicClock.NowNs < deadlineNs);
        return ModbusOutcome.Timeout;
    }

    /// <summary>
    /// A write goes out whatever is owed. The loop writes again in its next cycle, but a stop ends with its acknowledgement. So if that may be
    /// an earlier command's, a read clears the way and the stop is sent once more.
    /// </summary>
    private ModbusResult Write(ModbusRequest request, long deadlineNs)
    {
        ref var unit = ref units[request.Unit];
        var result = Ask(request, deadlineNs);
        if (!isHeir || !result.IsOk || unit.Owed.WritesAreSettled)
            return result;
        Read(ModbusRequest.ReadOf(request.Unit, request.Kind, new(request.Written.Address, request.Written.Words.Length)), deadlineNs);
        return unit.Owed.WritesAreSettled ? Ask(request, deadlineNs) : ModbusOutcome.Timeout;
    }

    /// <returns>Whether the bus is free.</returns>
    private bool DropLateReply(ModbusRequest next, long deadlineNs)
    {
        if (owed is null)
            return true;
        othersWaited |= next.Unit != owed.Unit;
        AwaitReply(owed, Math.Min(deadlineNs, giveUpAtNs), late: true);
        if (owed is not null && MonotonicClock.NowNs >= giveUpAtNs)
        {
            // A dead unit must not keep the others from hearing their stop.
            if (othersWaited)
                units[owed.Unit].RestsUntilNs = MonotonicClock.NowNs + (bus.TimeoutMs * 1_000_000L);
            owed = null;
        }

        return owed is null && Link.IsUp;
    }

    private ModbusResult Ask(ModbusRequest request, long deadlineNs)
    {
        if (!AwaitSilence(deadlineNs))
            return HoldBack(request);
        turns.NoteSent(request);
        frameLength = RtuFrame.Seal(frame, request.Unit, request.Encode(frame.AsSpan(RtuFrame.PayloadAt)));
        (owed, echoOwed, othersWaited, giveUpAtNs) = (request, bus.Echo, false, GiveUpAtNs(request));
        ref var replies = ref units[request.Unit].Owed;
        replies = request.Read.Words.Length > 0 ? replies.AfterAsking() : replies.AfterWriting();
        return Link.Send(frame.AsSpan(0, frameLength)) ? AwaitReply(request, deadlineNs, late: false) : ModbusOutcome.LinkLost;
    }

    /// <summary>Drops whatever is on the line, until it has been silent for the gap between frames.</summary>
    private bool AwaitSilence(long deadlineNs)
    {
        Inbox.Clear();
        while (Inbox.Fill(Link, Math.Min(quietAtNs, deadlineNs)) > 0)
        {
            Inbox.Clear();
            long now = MonotonicClock.NowNs;
            quietAtNs = Math.Max(quietAtNs, now + gapNs);
            if (now >= deadlineNs)
                return false;
        }

        return Link.IsUp && MonotonicClock.NowNs >= quietAtNs;
    }

    private ModbusResult AwaitReply(ModbusRequest request, long deadlineNs, bool late)
    {
        while (Inbox.Fill(Link, deadlineNs) > 0)
        {
            long now = MonotonicClock.NowNs;
            quietAtNs = now + gapNs;
            // The answer to functions 5 and 6 is a copy of the request, so only there an echo cannot be told.
            int echoAt = echoOwed || !request.IsSingleWrite ? Inbox.Bytes.IndexOf(frame.AsSpan(0, frameLength)) : -1;
            if (echoAt >= 0 && echoOwed)
            {
                Inbox.Consume(echoAt + frameLength);
                echoOwed = false;
            }
            else if (echoAt == 0 && !bus.Echo)
            {
                Inbox.Consume(frameLength);
                if (!late)
                    return ModbusOutcome.Echoed;
            }

            if (!echoOwed && FindReply(request) is { IsEmpty: false } payload)
                return Book(request, payload, late);

            if (now >= deadlineNs)
                break;
        }

        return Unanswered(request);
    }

    /// <summary>Books a reply. Its registers are taken only if it is in time and cannot be that of an earlier read.</summary>
    private ModbusResult Book(ModbusRequest request, ReadOnlySpan<byte> payload, bool late)
    {
        owed = null;
        ref var replies = ref units[request.Unit].Owed;
        bool refused = (payload[0] & Payload.RefusalFlag) != 0;
        replies = request.Read.Words.Length > 0 ? replies.AfterReply(refused) : replies.AfterWriteReply();
        return late ? ModbusOutcome.Timeout : refused || replies.ReadsAreSettled ? Accept(request, payload) : ModbusOutcome.Ok;
    }

    private ModbusOutcome Unanswered(ModbusRequest request)
    {
        if (Inbox.Bytes.Length < request.ReplyBytes + RtuFrame.Overhead)
            return Inbox.Bytes.IsEmpty || MonotonicClock.NowNs < giveUpAtNs ? ModbusOutcome.Timeout : ModbusOutcome.Garbled;
        // As much as a reply has come, so it was most likely damaged, and waiting on would only prolong the gap in the readings.
        owed = null;
        return echoOwed && !FindReply(request).IsEmpty ? ModbusOutcome.EchoMissing : ModbusOutcome.Garbled;
    }

    /// <summary>The payload of the first frame that has this request's unit, function, length and CRC; empty if there is none.</summary>
    private ReadOnlySpan<byte> FindReply(ModbusRequest request)
    {
        for (var rest = Inbox.Bytes; rest.Length > RtuFrame.Overhead; rest = rest[1..])
        {
            int payloadBytes = (rest[RtuFrame.PayloadAt] & Payload.RefusalFlag) != 0 ? 2 : request.ReplyBytes;
            if (rest[0] == request.Unit && RtuFrame.StartsWithFrame(rest, payloadBytes + RtuFrame.Overhead)
                && request.IsAnsweredBy(rest.Slice(RtuFrame.PayloadAt, payloadBytes)))
            {
                return rest.Slice(RtuFrame.PayloadAt, payloadBytes);
            }
        }

        return [];
    }
}
