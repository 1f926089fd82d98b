using Stressloop.Hal.Links;

namespace Stressloop.Hal.Modbus;

/// <summary>
/// A Modbus client for one thread. An exchange allocates nothing, ends at its deadline, and never takes a late reply for a new one.
/// </summary>
public abstract class ModbusClient : IDisposable
{
    private int generation;
    private long keptForWriteUntilNs;

    private protected ModbusClient(Link link) => (Link, generation) = (link, link.Generation);

    /// <summary>Counts the requests that went out.</summary>
    internal long Sent => Link.Sent;

    private protected Link Link { get; }

    private protected Inbox Inbox { get; } = new(1024);

    /// <summary>Sends the request, even when the deadline has passed if the bus is free, and waits for its reply.</summary>
    public ModbusResult Exchange(ModbusRequest request, long deadlineNs)
    {
        if (!Link.IsUp && !Reopen(request, deadlineNs))
            return ModbusOutcome.LinkLost;
        if (generation != Link.Generation)
        {
            generation = Link.Generation;
            Inbox.Clear();
            Reconnected();
        }

        var result = Transact(request, deadlineNs);
        return result.Outcome == ModbusOutcome.Timeout && !Link.IsUp ? ModbusOutcome.LinkLost : result;
    }

    /// <summary>The likely cause of a failed exchange, and what to check.</summary>
    public string Describe(ModbusRequest request, ModbusResult result) => result.Outcome switch
    {
        ModbusOutcome.LinkLost => Link.DescribeLoss(),
        ModbusOutcome.Refused => $"{request} was refused with Modbus exception {(int)result.Refusal}: {result.RefusalAdvice}",
        _ => $"{request}: {Advise(result.Outcome)}",
    };

    /// <summary>Moves the line to a new client, from any thread. This one reaches the device no more.</summary>
    public abstract ModbusClient StepHasBegun();

    public void Dispose()
    {
        Link.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Allocates now whatever the request's first exchange would.</summary>
    internal virtual void Prepare(ModbusRequest request)
    {
    }

    internal void RetryNow() => Link.RetryNow();

    /// <summary>Takes the registers, or the refusal, from a payload that answers the request.</summary>
    private protected static ModbusResult Accept(ModbusRequest request, ReadOnlySpan<byte> payload)
    {
        if ((payload[0] & Payload.RefusalFlag) != 0)
            return new ModbusResult(ModbusOutcome.Refused, (ModbusRefusal)payload[1]);
        request.Decode(payload);
        return ModbusOutcome.Ok;
    }

    private protected abstract ModbusResult Transact(ModbusRequest request, long deadlineNs);

    private protected abstract void Reconnected();

    private protected abstract string Advise(ModbusOutcome outcome);

    /// <summary>
    /// A request that loses the link each time would otherwise take every new connection, and the stop behind it would never go out. So each
    /// write has attempts of its own, and no read takes a connection that is being made for one.
    /// </summary>
    private bool Reopen(ModbusRequest request, long deadlineNs)
    {
        long now = MonotonicClock.NowNs;
        if (request.Written.Words.Length == 0)
            return now >= keptForWriteUntilNs && Link.EnsureUp(deadlineNs);
        if (now >= request.MayReopenAtNs)
        {
            request.MayReopenAtNs = keptForWriteUntilNs = now + Link.RetryNs;
            Link.RetryNow();
        }

        return Link.EnsureUp(deadlineNs);
    }
}
