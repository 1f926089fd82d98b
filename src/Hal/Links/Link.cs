namespace Stressloop.Hal.Links;

/// <summary>
/// A byte stream that never waits past a deadline, allocates nothing, and opens itself again after a loss. It keeps one descriptor number
/// for life and redirects it, which lets another thread take the line away (<see cref="StepHasBegun"/>) wherever the owner happens to hang.
/// </summary>
public abstract class Link : IDisposable
{
    internal const long RetryNs = 100_000_000;

    private State state;
    private long retryAtNs;
    private int retired;
    private bool disposed;

    private protected Link()
    {
        Libc.RequireLinux();
        Descriptor = Libc.Duplicate(Libc.Nowhere);
    }

    private enum State
    {
        Down,
        Opening,
        Up,
    }

    public bool IsUp => state == State.Up;

    /// <summary>Counts the times that the link came up, so that a protocol can forget what it knew of the last one.</summary>
    public int Generation { get; private set; }

    internal int Descriptor { get; }

    /// <summary>Counts the frames that went out.</summary>
    internal long Sent { get; private set; }

    /// <summary>The system's error number for the last loss.</summary>
    private protected int Error { get; private set; }

    /// <summary>Brings the link up if it is down, with at most ten attempts a second.</summary>
    public bool EnsureUp(long deadlineNs)
    {
        if (state == State.Down && MonotonicClock.NowNs >= retryAtNs && Volatile.Read(ref retired) == 0)
            BeginOpening();
        if (state == State.Opening)
        {
            int error = FinishOpening(deadlineNs);
            if (error == 0)
                (state, Generation) = (State.Up, Generation + 1);
            else if (error != Libc.Errors.InProgress)
                Drop(error);
        }

        return IsUp;
    }

    /// <summary>Sends all of the bytes, or loses the link: half a frame would put the peer out of step.</summary>
    public bool Send(ReadOnlySpan<byte> bytes)
    {
        nint sent = Libc.Write(Descriptor, bytes, bytes.Length);
        if (sent != bytes.Length)
            Drop(sent < 0 && Libc.Errno != Libc.Errors.WouldBlock ? Libc.Errno : Libc.Errors.TimedOut);
        else
            Sent++;
        return sent == bytes.Length;
    }

    /// <returns>The number of bytes; 0 if none came by the deadline or the link is lost, which <see cref="IsUp"/> tells apart.</returns>
    public int Receive(Span<byte> buffer, long deadlineNs)
    {
        while (IsUp && Libc.Await(Descriptor, Libc.Readable, deadlineNs))
        {
            nint count = Libc.Read(Descriptor, buffer, buffer.Length);
            if (count > 0)
                return (int)count;
            // Readable with nothing to read is how both a socket and an unplugged adapter say that the other side is gone.
            if (count == 0 || Libc.Errno is not (Libc.Errors.WouldBlock or Libc.Errors.Interrupted))
                Drop(count == 0 ? Libc.Errors.ClosedByPeer : Libc.Errno);
            else if (MonotonicClock.NowNs >= deadlineNs)
                break;
        }

        return 0;
    }

    /// <summary>
    /// Moves the open line to a new link, from any thread. From then on nothing that this link's owner does can reach the device.
    /// </summary>
    public Link StepHasBegun()
    {
        var heir = CreateTwin();
        Interlocked.Exchange(ref retired, 1);
        if (IsUp)
            heir.Adopt(Libc.Duplicate(Descriptor));
        Libc.Redirect(Libc.Nowhere, Descriptor);
        return heir;
    }

    /// <summary>Why the link is down, and what to do about it.</summary>
    public abstract string DescribeLoss();

    public void Dispose()
    {
        if (!disposed)
        {
            BeforeClosing();
            Libc.Close(Descriptor);
        }

        (disposed, state, retired) = (true, State.Down, 1);
        GC.SuppressFinalize(this);
    }

    internal void Drop(int error)
    {
        BeforeClosing();
        Libc.Redirect(Libc.Nowhere, Descriptor);
        (state, Error) = (State.Down, error);
    }

    /// <summary>Lets the next <see cref="EnsureUp"/> try at once.</summary>
    internal void RetryNow() => retryAtNs = 0;

    /// <summary>Takes over a descriptor that is already open.</summary>
    internal void Adopt(int opened)
    {
        Libc.Redirect(opened, Descriptor);
        Libc.Close(opened);
        (state, Generation) = (State.Up, Generation + 1);
    }

    /// <returns>A new non-blocking descriptor, or minus the error number.</returns>
    private protected abstract int Open();

    /// <returns>0 when the line can be used, else an error number, which may be <see cref="Libc.Errors.InProgress"/>.</returns>
    private protected virtual int FinishOpening(long deadlineNs) => 0;

    private protected abstract Link CreateTwin();

    /// <summary>Not called at a hand-over, after which the descriptor leads nowhere.</summary>
    private protected virtual void BeforeClosing()
    {
    }

    private void BeginOpening()
    {
        retryAtNs = MonotonicClock.NowNs + RetryNs;
        int opened = Open();
        if (opened < 0)
        {
            Error = -opened;
            return;
        }

        Libc.Redirect(opened, Descriptor);
        Libc.Close(opened);
        state = State.Opening;
        // A full fence after the redirect: either this sees the hand-over, or the hand-over's own redirect comes later and wins.
        if (Interlocked.CompareExchange(ref retired, 0, 0) != 0)
            Drop(Libc.Errors.ClosedByPeer);
    }
}
