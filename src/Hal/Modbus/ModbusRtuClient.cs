using Stressloop.Hal.Links;

namespace Stressloop.Hal.Modbus;

/// <summary>
/// Modbus RTU. A reply does not say which request it answers, so after a missed deadline the bus stays free until the late reply has come
/// and been dropped. If it never comes, the unit is out of step: its readings count again only after it has answered a marker, a read of a
/// length that no other request has. A unit answers in order, so nothing older can follow that.
/// </summary>
internal sealed class ModbusRtuClient(Link link, RtuEndpoint bus) : ModbusClient(link)
{
    private readonly byte[] frame = new byte[RtuFrame.MaxBytes];
    private readonly Unit[] units = new Unit[256];
    private readonly ModbusRequest?[] markers = new ModbusRequest?[256];
    private readonly long gapNs = (long)(bus.GapS * 1e9);
    private int frameLength;
    private ModbusRequest? owed;
    private bool echoOwed;
    private bool othersWaited;
    private long giveUpAtNs;
    private long quietAtNs;

    public override ModbusClient HandOver() =>
        new ModbusRtuClient(Link.HandOver(), bus) { quietAtNs = owed is null ? quietAtNs : giveUpAtNs };

    internal override void Prepare(ModbusRequest request)
    {
        if (request.Read.Words.Length == 0)
            return;
        ref var unit = ref units[request.Unit];
        unit.ReadLengths |= UInt128.One << request.Read.Words.Length;
        int length = (int)UInt128.TrailingZeroCount(~(unit.ReadLengths | 1));
        // Within the longest read, the marker's registers are sure to exist.
        if (request.Read.Words.Length > unit.LongestRead?.Read.Words.Length || unit.LongestRead is null)
            unit.LongestRead = request;
        markers[request.Unit] = unit.LongestRead.Function == ModbusFunction.ReadInput
            ? ModbusRequest.ReadInput(request.Unit, unit.LongestRead.Read.Address, length)
            : ModbusRequest.ReadHolding(request.Unit, unit.LongestRead.Read.Address, length);
    }

    private protected override ModbusResult Transact(ModbusRequest request, long deadlineNs)
    {
        ref var unit = ref units[request.Unit];
        if (request.Read.Words.Length > 0 && ((unit.ReadLengths >> request.Read.Words.Length) & 1) == 0)
            Prepare(request);
        if (!DropLateReply(request, deadlineNs) || MonotonicClock.NowNs < unit.RestsUntilNs)
            return ModbusOutcome.Timeout;
        if (unit.OutOfStep && request.Read.Words.Length > 0)
        {
            var marked = Ask(markers[request.Unit]!, deadlineNs);
            if (marked.Outcome is not (ModbusOutcome.Ok or ModbusOutcome.Refused))
                return marked;
            unit.OutOfStep = false;
        }

        return Ask(request, deadlineNs);
    }

    private protected override void Reconnected() => Abandon();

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
            Abandon();
        }

        return owed is null && Link.IsUp;
    }

    private void Abandon()
    {
        if (owed?.Read.Words.Length > 0)
            units[owed.Unit].OutOfStep = true;
        owed = null;
    }

    private ModbusResult Ask(ModbusRequest request, long deadlineNs)
    {
        if (!AwaitSilence(deadlineNs))
            return ModbusOutcome.Timeout;
        frameLength = RtuFrame.Seal(frame, request.Unit, request.Encode(frame.AsSpan(RtuFrame.PayloadAt)));
        (owed, echoOwed, othersWaited) = (request, bus.Echo, false);
        giveUpAtNs = MonotonicClock.NowNs + (long)(1e9 * (bus.FrameS(request.RequestBytes) + bus.FrameS(request.ReplyBytes)))
            + (bus.TimeoutMs * 1_000_000L);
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
            // The answer to function 6 is a copy of the request, so only there an echo cannot be told.
            int echoAt = echoOwed || request.Function != ModbusFunction.WriteOne ? Inbox.Bytes.IndexOf(frame.AsSpan(0, frameLength)) : -1;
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
            {
                owed = null;
                return late ? ModbusOutcome.Timeout : Accept(request, payload);
            }

            if (now >= deadlineNs)
                break;
        }

        return Unanswered(request);
    }

    private ModbusOutcome Unanswered(ModbusRequest request)
    {
        if (Inbox.Bytes.Length < request.ReplyBytes + RtuFrame.Overhead)
            return Inbox.Bytes.IsEmpty || MonotonicClock.NowNs < giveUpAtNs ? ModbusOutcome.Timeout : ModbusOutcome.Garbled;
        // As much as a reply has come, so it was most likely damaged, and waiting on would only prolong the gap in the readings.
        Abandon();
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

    private struct Unit
    {
        /// <summary>Bit n is set when some request reads n registers.</summary>
        public UInt128 ReadLengths;
        public ModbusRequest? LongestRead;
        public bool OutOfStep;
        public long RestsUntilNs;
    }
}
