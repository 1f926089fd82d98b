using System.Runtime.InteropServices;

namespace Stressloop.Runtime;

/// <summary>
/// The Linux calls that .NET does not offer, or offers only with an allocation. The constants are those of x64 and arm64.
/// </summary>
internal static partial class Libc
{
    public const int ClockMonotonic = 1;
    public const int TimerAbsolute = 1;
    public const int Interrupted = 4;
    public const int SchedFifo = 1;
    public const int SchedResetOnFork = 0x40000000;
    public const int LockCurrentAndFutureOnFault = 1 | 2 | 4;
    public const int SetTimerSlack = 29;
    public const int LimitRealTimePriority = 14;
    public const int CloseOnExec = 0x80000;
    public const int DontWait = 0x40;
    public const int NoSignal = 0x4000;
    public const short PollIn = 1;
    public const short PollOut = 4;

    private const string Library = "libc";

    [LibraryImport(Library, EntryPoint = "clock_nanosleep")]
    public static partial int ClockNanosleep(int clock, int flags, in TimeSpec until, nint remaining);

    [LibraryImport(Library, EntryPoint = "sched_setscheduler")]
    public static partial int SetScheduler(int thread, int policy, in int priority);

    [LibraryImport(Library, EntryPoint = "sched_getaffinity")]
    public static partial int GetAffinity(int thread, nint bytes, Span<ulong> mask);

    [LibraryImport(Library, EntryPoint = "sched_setaffinity")]
    public static partial int SetAffinity(int thread, nint bytes, ReadOnlySpan<ulong> mask);

    [LibraryImport(Library, EntryPoint = "mlockall")]
    public static partial int LockAllMemory(int flags);

    [LibraryImport(Library, EntryPoint = "prctl")]
    public static partial int ProcessControl(int option, nuint value, nuint unused3, nuint unused4, nuint unused5);

    [LibraryImport(Library, EntryPoint = "getrlimit")]
    public static partial int GetLimit(int resource, out Limit limit);

    [LibraryImport(Library, EntryPoint = "accept4")]
    public static partial int Accept(int socket, nint address, nint length, int flags);

    [LibraryImport(Library, EntryPoint = "poll")]
    public static partial int Poll(ref PollEntry entry, nuint count, int timeoutMs);

    [LibraryImport(Library, EntryPoint = "recv")]
    public static partial nint Receive(int socket, Span<byte> buffer, nint length, int flags);

    [LibraryImport(Library, EntryPoint = "send")]
    public static partial nint Send(int socket, ReadOnlySpan<byte> buffer, nint length, int flags);

    [LibraryImport(Library, EntryPoint = "close")]
    public static partial int Close(int descriptor);

    public readonly record struct TimeSpec(long Seconds, long Nanoseconds);

    public readonly record struct Limit(ulong Soft, ulong Hard);

    public readonly record struct PollEntry(int Descriptor, short Wanted, short Ready = 0);
}
