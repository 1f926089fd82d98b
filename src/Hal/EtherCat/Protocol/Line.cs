using Stressloop.Config;
using Stressloop.Hal.Links;

namespace Stressloop.Hal.EtherCat.Protocol;

/// <summary>Single datagrams to the line of slaves, for all that is not cyclic. It waits, and sends again what is lost, so it is not for the cycle.</summary>
internal sealed class Line(IFramePort port, CancellationToken ending = default)
{
    private const long FirstWaitNs = 10_000_000;
    private const int Tries = 7, QuickTries = 2;

    private readonly Frame frame = new(Sender.Service);

    /// <summary>How many slaves there are; null if no frame comes back.</summary>
    public int? CountSlaves(bool quickly = false) =>
        TryExchange(Command.BroadcastRead, Frame.Address(0, Register.Type), new byte[1], quickly ? QuickTries : Tries)?.Count;

    /// <summary>Not every chip has every register, so the number that take it says nothing.</summary>
    public void Broadcast(int register, ReadOnlySpan<byte> data) => Exchange(Command.BroadcastWrite, 0, register, data);

    /// <returns>The data as they came back, and the working counter.</returns>
    /// <exception cref="InputException">No frame comes back.</exception>
    public (byte[] Data, int Count) Exchange(Command command, int slave, int register, ReadOnlySpan<byte> data) =>
        TryExchange(command, Frame.Address(slave, register), data, Tries)
        ?? throw new InputException("no frame comes back. Check that the cable leads from this interface to the first slave's IN port, and its power");

    /// <summary>Asks until the answer is yes, or the time is up.</summary>
    public bool Await(double seconds, Func<bool> isDone)
    {
        // A chip or a quick firmware has its answer within a few round trips, and sleeping takes much longer.
        const int triesWithoutSleep = 4;
        long endNs = MonotonicClock.NowNs + (long)(seconds * 1e9);
        for (int tries = 1; ; tries++)
        {
            bool isLast = MonotonicClock.NowNs > endNs;
            if (isDone())
                return true;
            if (isLast)
                return false;
            if (tries >= triesWithoutSleep)
                Thread.Sleep(1);
            ending.ThrowIfCancellationRequested();
        }
    }

    private (byte[] Data, int Count)? TryExchange(Command command, uint address, ReadOnlySpan<byte> data, int tries)
    {
        frame.Clear();
        var datagram = frame.Add(command, address, data.Length);
        data.CopyTo(frame.Data(datagram));
        for (int tried = 0; tried < tries; tried++)
        {
            ending.ThrowIfCancellationRequested();
            frame.Send(port);
            if (frame.Await(port, MonotonicClock.NowNs + (FirstWaitNs << tried)))
                return (frame.Reply(datagram).ToArray(), frame.Count(datagram));
        }

        return null;
    }
}
