namespace Stressloop.Runtime.Timing;

/// <summary>What to change on this PC so that it wakes the loop more punctually.</summary>
public static class MachineAdvice
{
    /// <param name="grant">What a real-time thread was given.</param>
    /// <param name="read">Reads a kernel setting, or gives null; absent, the real ones are read.</param>
    public static IReadOnlyList<string> For(RealTimeGrant grant, Func<string, string?>? read = null)
    {
        read ??= SystemFile.Read;
        if (read("/proc/version") is not { } kernel)
            return grant.Warnings;
        int cpu = grant.Cpu ?? 0;
        string? governor = read($"/sys/devices/system/cpu/cpu{cpu}/cpufreq/scaling_governor");
        (bool Applies, string Advice)[] findings =
        [
            (!kernel.Contains("PREEMPT_RT", StringComparison.Ordinal),
                "The kernel is not a real-time one, so it can hold the loop up for milliseconds. Install one (Debian: linux-image-rt-amd64 or -arm64)."),
            (governor is not (null or "performance"),
                $"CPU {cpu} runs the `{governor}` governor. Set it with `cpupower frequency-set -g performance`."),
            (string.IsNullOrEmpty(read("/sys/devices/system/cpu/isolated")),
                $"No CPU is isolated. Boot with `isolcpus={Math.Max(cpu, 1)} nohz_full={Math.Max(cpu, 1)} irqaffinity=0`, and the loop takes that CPU."),
            (read("/sys/devices/system/cpu/smt/active") == "1", "Hyper-threading shares the loop's core. Boot with `nosmt`."),
            (read("/proc/cpuinfo")?.Contains(" hypervisor", StringComparison.Ordinal) == true,
                "This is a virtual machine, whose host can pause it at any time. Run a press from a physical PC."),
        ];
        return [.. grant.Warnings, .. findings.Where(finding => finding.Applies).Select(finding => finding.Advice)];
    }
}
