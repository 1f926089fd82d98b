namespace Stressloop.Hal.Modbus;

/// <summary>
/// Keeps commands from starving on a serial bus. While replies are late or lost, the bus comes free only now and then, and the first request
/// of a cycle would take it every time. So once a waiting write has been overtaken, the bus is kept for it, the longest waiting first. Nothing
/// is queued: a write goes out only when its driver asks again, with the values of that cycle.
/// </summary>
internal sealed class WriteTurns
{
    private long sent;
    private ModbusRequest? firstToYield;

    /// <summary>The write for which the bus is kept.</summary>
    public ModbusRequest? Next { get; private set; }

    public void NoteSent(ModbusRequest request)
    {
        sent++;
        Forget(request);
    }

    public void NoteHeldBack(ModbusRequest write)
    {
        write.WaitsSince ??= sent;
        if (write.WaitsSince < sent && (Next is null || Next == write || write.WaitsSince < Next.WaitsSince))
            (Next, firstToYield) = (write, null);
    }

    /// <summary>Whether this request must leave the free bus to <see cref="Next"/>.</summary>
    public bool MustYield(ModbusRequest request)
    {
        // A whole cycle has passed in which the write was not asked for, so it is wanted no more.
        if (request == firstToYield)
            Forget(Next!);
        if (Next is null || Next == request)
            return false;
        firstToYield ??= request;
        return true;
    }

    private void Forget(ModbusRequest request)
    {
        request.WaitsSince = null;
        if (request == Next)
            (Next, firstToYield) = (null, null);
    }
}
