using System.Runtime.InteropServices;
using Stressloop.Config;

namespace Stressloop.Hal.Links;

/// <summary>The system calls behind every link and the control socket. The numbers are those of Linux on x86-64 and ARM64.</summary>
internal static unsafe partial class Libc
{
    public const int ReadWrite = 2, NoControllingTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000;
    public const short Readable = 1, Writable = 4;
    public const int DontWait = 0x40, NoSignal = 0x4000;

    private const string Library = "libc";
    private const int DuplicateCloseOnExec = 1030;

    /// <summary>A descriptor that reads as closed and refuses writes.</summary>
    public static int Nowhere { get; } = OperatingSystem.IsLinux() ? Open("/dev/null\0"u8, CloseOnExec) : -1;

    public static int Errno => Marshal.GetLastPInvokeError();

    public static void RequireLinux()
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
            throw new InputException("Devices need 64-bit Linux.");
    }

    public static int Duplicate(int descriptor) => Control(descriptor, DuplicateCloseOnExec, 0);

    /// <summary>Whether the descriptor became ready, or failed, by the deadline. It looks once even when the deadline has passed.</summary>
    public static bool Await(int descriptor, short events, long deadlineNs)
    {
        var wanted = new PollEntry { Descriptor = descriptor, Events = events };
        return Await(new Span<PollEntry>(ref wanted), deadlineNs);
    }

    public static bool Await(Span<PollEntry> entries, long deadlineNs)
    {
        int ready;
        do
        {
            var (seconds, nanoseconds) = Math.DivRem(Math.Max(0, deadlineNs - MonotonicClock.NowNs), 1_000_000_000);
            ready = Poll(entries, (nuint)entries.Length, [seconds, nanoseconds], null);
        }
        while (ready < 0 && Errno == Errors.Interrupted);
        return ready > 0;
    }

    public static void SleepUntil(long deadlineNs)
    {
        if (deadlineNs > MonotonicClock.NowNs)
            Await([], deadlineNs);
    }

    /// <summary>Sends each small frame at once, where TCP would wait to gather more.</summary>
    public static void SendWithoutDelay(int socket) => SetSocketOption(socket, level: 6, name: 1, value: 1, sizeof(int));

    /// <summary>How a connection attempt ended: 0, or an error number.</summary>
    public static int PendingError(int socket)
    {
        int size = sizeof(int);
        return GetSocketOption(socket, level: 1, name: 4, out int error, ref size) == 0 ? error : Errno;
    }

    [LibraryImport(Library, EntryPoint = "open", SetLastError = true)]
    public static partial int Open(ReadOnlySpan<byte> path, int flags);

    [LibraryImport(Library, EntryPoint = "close")]
    public static partial void Close(int descriptor);

    [LibraryImport(Library, EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport(Library, EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport(Library, EntryPoint = "recv")]
    public static partial nint Receive(int socket, Span<byte> buffer, nint length, int flags);

    [LibraryImport(Library, EntryPoint = "send")]
    public static partial nint Send(int socket, ReadOnlySpan<byte> buffer, nint length, int flags);

    [LibraryImport(Library, EntryPoint = "recvfrom")]
    public static partial nint ReceiveFrom(int socket, Span<byte> buffer, nint length, int flags, Span<byte> address, ref int addressLength);

    [LibraryImport(Library, EntryPoint = "sendto")]
    public static partial nint SendTo(int socket, ReadOnlySpan<byte> buffer, nint length, int flags, ReadOnlySpan<byte> address, int addressLength);

    [LibraryImport(Library, EntryPoint = "dup3")]
    public static partial void Redirect(int source, int target, int flags = CloseOnExec);

    [LibraryImport(Library, EntryPoint = "ioctl", SetLastError = true)]
    public static partial int DeviceControl(int descriptor, nuint request, Span<byte> argument);

    [LibraryImport(Library, EntryPoint = "tcflush")]
    public static partial void Flush(int descriptor, int queue);

    [LibraryImport(Library, EntryPoint = "flock", SetLastError = true)]
    public static partial int Lock(int descriptor, int operation);

    [LibraryImport(Library, EntryPoint = "socket", SetLastError = true)]
    public static partial int Socket(int family, int type, int protocol);

    [LibraryImport(Library, EntryPoint = "connect", SetLastError = true)]
    public static partial int Connect(int socket, ReadOnlySpan<byte> address, int length);

    [LibraryImport(Library, EntryPoint = "bind", SetLastError = true)]
    public static partial int Bind(int socket, ReadOnlySpan<byte> address, int length);

    [LibraryImport(Library, EntryPoint = "if_nametoindex")]
    public static partial int InterfaceIndex(ReadOnlySpan<byte> name);

    [LibraryImport(Library, EntryPoint = "setsockopt")]
    public static partial void SetSocketOption(int socket, int level, int name, ReadOnlySpan<nint> value, int size);

    [LibraryImport(Library, EntryPoint = "accept4")]
    public static partial int Accept(int socket, void* address, void* length, int flags);

    [LibraryImport(Library, EntryPoint = "fcntl", SetLastError = true)]
    private static partial int Control(int descriptor, int command, int argument);

    [LibraryImport(Library, EntryPoint = "ppoll", SetLastError = true)]
    private static partial int Poll(Span<PollEntry> entries, nuint count, ReadOnlySpan<long> timeout, void* signals);

    [LibraryImport(Library, EntryPoint = "setsockopt")]
    private static partial void SetSocketOption(int socket, int level, int name, in int value, int size);

    [LibraryImport(Library, EntryPoint = "getsockopt", SetLastError = true)]
    private static partial int GetSocketOption(int socket, int level, int name, out int value, ref int size);

    public struct PollEntry
    {
        public int Descriptor;
        public short Events;
        public short Happened;
    }

    public static class Errors
    {
        public const int NotPermitted = 1, NoSuchFile = 2, Interrupted = 4, WouldBlock = 11, AccessDenied = 13, Busy = 16, IsFolder = 21;
        public const int NotATerminal = 25, Garbled = 74, NotSupported = 95, ClosedByPeer = 104, TimedOut = 110, Refused = 111, InProgress = 115;
    }
}
