using System.Runtime.InteropServices;

namespace Stressloop.Runtime.Timing;

/// <summary>
/// The Linux calls for timers, priority, pinning and locked memory, which .NET does not offer. The constants are those of x64 and arm64.
/// </summary>
internal static partial class Scheduler
{
    public const int ClockMonotonic = 1;
    public const int TimerAbsolute = 1;
    public const int SchedFifo = 1;
    public const int SchedResetOnFork = 0x40000000;
    public const int LockCurrentAndFutureOnFault = 1 | 2 | 4;
    public const int SetTimerSlack = 29;
    public const int LimitRealTimePriority = 14;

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

    public readonly record struct TimeSpec(long Seconds, long Nanoseconds);

    public readonly record struct Limit(ulong Soft, ulong Hard);
}
