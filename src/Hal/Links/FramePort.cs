using Stressloop.Config;

namespace Stressloop.Hal.Links;

/// <summary>Sends whole Ethernet frames, and receives those that answer them. It allocates nothing and never waits past a deadline.</summary>
public interface IFramePort : IDisposable
{
    /// <summary>A frame that cannot be sent is lost like any other.</summary>
    void Send(ReadOnlySpan<byte> frame);

    /// <returns>The frame's length; 0 if none came by the deadline.</returns>
    int Receive(Span<byte> buffer, long deadlineNs);

    /// <summary>Finds the interface again, which may have been unplugged and plugged in. It is not for the cycle.</summary>
    void Reattach()
    {
    }
}

/// <summary>A raw socket on a network interface, or a datagram socket to simulated slaves.</summary>
public sealed unsafe class FramePort : IFramePort
{
    /// <summary>An interface whose name begins so is the name of a simulator's socket.</summary>
    public const string SimulatedPrefix = "unix:";

    public const ushort EtherType = 0x88A4;

    /// <summary>The last byte of the source address. Each port has its own, and hears only the frames that carry it.</summary>
    public const int SenderAt = 11;

    private const int SocketLevel = 1, AttachFilter = 26;

    private readonly string name;
    private int descriptor;

    /// <exception cref="InputException">There is no such interface, or no right to use it.</exception>
    public FramePort(string name, byte sender)
    {
        (this.name, descriptor) = (name, FrameSocket.Open(name));
        HearOnly(sender);
        if (FrameSocket.IsSimulated(name))
            Libc.Bind(descriptor, FrameSocket.AnyName, FrameSocket.AnyName.Length);
        if (Attach() is not { } problem)
            return;
        Dispose();
        throw new InputException(problem);
    }

    public void Send(ReadOnlySpan<byte> frame) => Libc.Send(descriptor, frame, frame.Length, Libc.NoSignal);

    public int Receive(Span<byte> buffer, long deadlineNs)
    {
        // In the cycle the reply is usually waiting. An interface that has gone down reports that once, in place of a frame.
        nint length = Libc.Receive(descriptor, buffer, buffer.Length, 0);
        while (length <= 0 && MonotonicClock.NowNs < deadlineNs)
        {
            Libc.Await(descriptor, Libc.Readable, deadlineNs);
            length = Libc.Receive(descriptor, buffer, buffer.Length, 0);
        }

        return (int)Math.Max(0, length);
    }

    public void Reattach() => Attach();

    public void Dispose()
    {
        if (Interlocked.Exchange(ref descriptor, -1) is >= 0 and var open)
            Libc.Close(open);
    }

    /// <returns>What went wrong, or null.</returns>
    private string? Attach()
    {
        if (!FrameSocket.IsSimulated(name))
            return FrameSocket.BindToInterface(descriptor, name);
        byte[] address = FrameSocket.SimulatorAddress(name);
        return Libc.Connect(descriptor, address, address.Length) == 0 ? null : "no simulated slaves listen there";
    }

    /// <summary>Every raw socket of an interface gets every frame. A filter in the kernel keeps one port's replies from waking another.</summary>
    private void HearOnly(byte sender)
    {
        const ushort loadByte = 0x30, jumpIfEqual = 0x15, accept = 0x06;
        const int steps = 4;
        var program = stackalloc FilterStep[steps]
        {
            new(loadByte, 0, 0, SenderAt), new(jumpIfEqual, 0, 1, sender), new(accept, 0, 0, ushort.MaxValue), new(accept, 0, 0, 0),
        };
        Libc.SetSocketOption(descriptor, SocketLevel, AttachFilter, [steps, (nint)program], 2 * sizeof(nint));
    }

    private readonly record struct FilterStep(ushort Code, byte IfTrue, byte IfFalse, uint Operand);
}
