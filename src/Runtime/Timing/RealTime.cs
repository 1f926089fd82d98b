using System.Globalization;

namespace Stressloop.Runtime.Timing;

/// <summary>What a periodic thread asks of the system.</summary>
/// <param name="Priority">SCHED_FIFO priority; 0 for ordinary scheduling.</param>
/// <param name="Cpu">The processor to stay on; null for any.</param>
public sealed record RealTimeRequest(int Priority, int? Cpu);

/// <summary>What the system granted, with a warning for each thing that it did not.</summary>
public sealed record RealTimeGrant(int Priority, int? Cpu, bool MemoryLocked, bool CpuLatencyHeld, IReadOnlyList<string> Warnings)
{
    public string Describe() => $"{(Priority > 0 ? $"SCHED_FIFO {Priority}" : "ordinary priority")}{(Cpu is null ? "" : $", CPU {Cpu}")}";
}

/// <summary>
/// Real-time scheduling, pinning, locked memory and shallow sleep states, as far as they are permitted. None is required.
/// </summary>
public sealed class RealTime : IDisposable
{
    internal const int MaskWords = 16;

    // The kernel honours the request for as long as the file stays open.
    private readonly FileStream? cpuLatency;

    /// <summary>Applies to the calling thread, and to the process's memory.</summary>
    public RealTime(RealTimeRequest request)
    {
        // An ordinary thread's timers are otherwise 50 µs late on purpose.
        _ = Scheduler.ProcessControl(Scheduler.SetTimerSlack, 1, 0, 0, 0);
        bool wanted = request.Priority > 0;
        bool locked = wanted && Scheduler.LockAllMemory(Scheduler.LockCurrentAndFutureOnFault) == 0;
        cpuLatency = wanted ? HoldCpuLatency() : null;
        int? cpu = request.Cpu is { } asked && Pin(asked) ? asked : null;
        int priority = Prioritise(request.Priority);
        (bool Missing, string Warning)[] shortfalls =
        [
            (priority < request.Priority,
                $"Real-time priority {request.Priority} is not permitted, so other programs can delay the loop. Raise `ulimit -r`."),
            (wanted && !locked, "Memory cannot be locked, so paging can delay the loop. Set `ulimit -l unlimited` (LimitMEMLOCK)."),
            (wanted && cpuLatency is null,
                "/dev/cpu_dma_latency cannot be written, so deep sleep states can delay the loop. Give this user access to it."),
            (cpu != request.Cpu, $"The loop cannot be pinned to CPU {request.Cpu}, which is absent or not open to this process."),
        ];
        Grant =
            new RealTimeGrant(priority, cpu, locked, cpuLatency is not null, [.. shortfalls.Where(s => s.Missing).Select(s => s.Warning)]);
    }

    public RealTimeGrant Grant { get; }

    /// <summary>The last isolated processor, or else the last that this process may use: the first takes most interrupts.</summary>
    public static int? QuietestCpu()
    {
        if (int.TryParse(SystemFile.Read("/sys/devices/system/cpu/isolated")?.Split(',', '-')[^1], CultureInfo.InvariantCulture, out int isolated))
            return isolated;
        var mask = new ulong[MaskWords];
        return Scheduler.GetAffinity(0, MaskWords * sizeof(ulong), mask) == 0
            ? Enumerable.Range(0, 64 * MaskWords).Last(cpu => (mask[cpu / 64] >> (cpu % 64) & 1) == 1)
            : null;
    }

    /// <summary>
    /// Gives the calling thread this SCHED_FIFO priority, or the highest below it that is permitted, and returns what it got.
    /// </summary>
    public static int Prioritise(int priority)
    {
        if (priority == 0)
            return 0;
        if (TrySchedule(priority))
            return priority;
        int permitted = Scheduler.GetLimit(Scheduler.LimitRealTimePriority, out var limit) == 0 ? (int)Math.Min(limit.Soft, (ulong)priority) : 0;
        return permitted > 0 && TrySchedule(permitted) ? permitted : 0;
    }

    public void Dispose() => cpuLatency?.Dispose();

    // Threads and processes that this thread starts must not inherit its priority.
    private static bool TrySchedule(int priority) => Scheduler.SetScheduler(0, Scheduler.SchedFifo | Scheduler.SchedResetOnFork, priority) == 0;

    private static bool Pin(int cpu)
    {
        var mask = new ulong[MaskWords];
        mask[cpu / 64] = 1UL << (cpu % 64);
        return Scheduler.SetAffinity(0, MaskWords * sizeof(ulong), mask) == 0;
    }

    private static FileStream? HoldCpuLatency()
    {
        try
        {
            var request = new FileStream("/dev/cpu_dma_latency", FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            request.Write(BitConverter.GetBytes(0));
            return request;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
