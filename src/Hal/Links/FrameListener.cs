using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Stressloop.Config;

namespace Stressloop.Hal.Links;

/// <summary>Where a frame came from.</summary>
public struct FramePeer
{
    internal AddressBytes Address;
    internal int Length;

    [InlineArray(128)]
    internal struct AddressBytes
    {
        private byte first;
    }
}

/// <summary>The far end of a <see cref="FramePort"/>, for simulated slaves. It allocates nothing.</summary>
public sealed class FrameListener : IDisposable
{
    private int descriptor;

    /// <exception cref="InputException">The interface or the name cannot be used.</exception>
    public FrameListener(string name)
    {
        descriptor = FrameSocket.Open(name);
        string? problem = !FrameSocket.IsSimulated(name) ? FrameSocket.BindToInterface(descriptor, name)
            : FrameSocket.SimulatorAddress(name) is var address && Libc.Bind(descriptor, address, address.Length) != 0 ? Marshal.GetLastPInvokeErrorMessage()
            : null;
        if (problem is null)
            return;
        Dispose();
        throw new InputException(PlainText.OneLine($"{name}: {problem}"));
    }

    /// <returns>The frame's length; 0 if none came by the deadline.</returns>
    public int Receive(Span<byte> buffer, out FramePeer peer, long deadlineNs)
    {
        peer = new FramePeer { Length = Unsafe.SizeOf<FramePeer.AddressBytes>() };
        return Libc.Await(descriptor, Libc.Readable, deadlineNs)
            ? (int)Math.Max(0, Libc.ReceiveFrom(descriptor, buffer, buffer.Length, 0, peer.Address, ref peer.Length))
            : 0;
    }

    public void Send(ReadOnlySpan<byte> frame, in FramePeer peer)
    {
        // A raw socket reports a shorter address than it wants back.
        const int packetFamily = 17, packetAddressBytes = 20;
        Libc.SendTo(descriptor, frame, frame.Length, Libc.NoSignal, peer.Address, peer.Address[0] == packetFamily ? packetAddressBytes : peer.Length);
    }

    public void Dispose()
    {
        if (Interlocked.Exchange(ref descriptor, -1) is >= 0 and var open)
            Libc.Close(open);
    }
}
