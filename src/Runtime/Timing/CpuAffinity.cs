using System.Globalization;

namespace Stressloop.Runtime.Timing;

/// <summary>Keeps another process off the loop's processor while a ram may move, and lets it have all of them at rest.</summary>
/// <param name="processId">The process.</param>
/// <param name="loopCpu">Null if the loop is not pinned. It then wakes on the processor that is left free.</param>
internal sealed class CpuAffinity(int processId, int? loopCpu)
{
    private bool? isConfined;

    /// <summary>With only one processor, or without the right, nothing changes.</summary>
    public void Confine(bool confined)
    {
        if (confined == isConfined)
            return;
        isConfined = confined;
        var mask = new ulong[RealTime.MaskWords];
        if (Scheduler.GetAffinity(0, mask.Length * sizeof(ulong), mask) != 0 || (loopCpu ?? RealTime.QuietestCpu()) is not { } cpu)
            return;
        if (confined)
            mask[cpu / 64] &= ~(1UL << (cpu % 64));
        try
        {
            // Threads that begin later take the mask from these.
            foreach (string thread in Directory.GetDirectories($"/proc/{processId}/task"))
                _ = Scheduler.SetAffinity(int.Parse(Path.GetFileName(thread), CultureInfo.InvariantCulture), mask.Length * sizeof(ulong), mask);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // It has ended.
        }
    }
}
