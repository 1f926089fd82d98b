using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using Stressloop.Config;

namespace Stressloop.Hal.Links;

/// <summary>The socket behind either end of a line of frames: raw on a network interface, or a Unix datagram socket to a simulator.</summary>
internal static class FrameSocket
{
    private const byte UnixFamily = 1, PacketFamily = 17;
    private const int Datagrams = 2, Raw = 3;

    /// <summary>Binding to this gives a Unix socket a name of its own, to which a simulator can reply.</summary>
    public static ReadOnlySpan<byte> AnyName => [UnixFamily, 0];

    public static bool IsSimulated(string name) => name.StartsWith(FramePort.SimulatedPrefix, StringComparison.Ordinal);

    /// <summary>It hears nothing until it is bound.</summary>
    /// <exception cref="InputException">This process has no right to.</exception>
    public static int Open(string name)
    {
        Libc.RequireLinux();
        var (family, type) = IsSimulated(name) ? (UnixFamily, Datagrams) : (PacketFamily, Raw);
        int descriptor = Libc.Socket(family, type | Libc.NonBlocking | Libc.CloseOnExec, 0);
        return descriptor >= 0 ? descriptor : throw new InputException(Libc.Errno is Libc.Errors.NotPermitted or Libc.Errors.AccessDenied
            ? "no permission to send raw frames. This needs the capability CAP_NET_RAW: see \"Permission\" in the manual's ethercat.md"
            : $"no raw socket can be opened: {Marshal.GetLastPInvokeErrorMessage()}");
    }

    /// <summary>A simulator's name has no file if it begins with @.</summary>
    public static byte[] SimulatorAddress(string name) => name[FramePort.SimulatedPrefix.Length..] is ['@', .. var fileless]
        ? [UnixFamily, 0, 0, .. Encoding.UTF8.GetBytes(fileless)]
        : [UnixFamily, 0, .. Encoding.UTF8.GetBytes(name[FramePort.SimulatedPrefix.Length..]), 0];

    /// <returns>What went wrong, or null.</returns>
    public static string? BindToInterface(int descriptor, string name)
    {
        int index = Libc.InterfaceIndex(Encoding.UTF8.GetBytes(name + '\0'));
        if (index == 0)
            return "there is no such network interface. `ip link` lists them";
        Span<byte> address = stackalloc byte[20];
        address[0] = PacketFamily;
        BinaryPrimitives.WriteUInt16BigEndian(address[2..], FramePort.EtherType);
        BinaryPrimitives.WriteInt32LittleEndian(address[4..], index);
        return Libc.Bind(descriptor, address, address.Length) != 0 ? Marshal.GetLastPInvokeErrorMessage()
            : Libc.PendingError(descriptor) != 0 ? $"the interface is down. `ip link set {PlainText.OneLine(name)} up` brings it up"
            : null;
    }
}
