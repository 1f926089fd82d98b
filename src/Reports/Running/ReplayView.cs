using Stressloop.Controller;
using Stressloop.Recording;

namespace Stressloop.Reports.Running;

/// <summary>A replay in words.</summary>
public static class ReplayView
{
    public static string Describe(ReplayResult result, bool damaged)
    {
        string skipped = result.Compared == result.Cycles
            ? ""
            : $"\n{result.Cycles - result.Compared} cycles follow a gap. Only the build that made the recording can pick up there.";
        if (result.First is var (recorded, replayed))
        {
            return $"DIFFERENT in {result.Mismatches} of {result.Compared} cycles, first in cycle {recorded.Index} at {recorded.TimeS:F6} s:\n"
                + $"  recorded  {Output(recorded)}\n  replayed  {Output(replayed)}{skipped}";
        }

        return result.Compared == 0
            ? $"Nothing could be replayed.{skipped}"
            : $"{(damaged ? "DAMAGED; before that" : "Identical")}: {result.Compared} cycles gave the same commands, bit for bit.{skipped}";
    }

    private static string Output(CycleRecord cycle) =>
        $"{cycle.VelocityMmS.Left:R}, {cycle.VelocityMmS.Right:R} mm/s; {cycle.State.Name()}; fault {cycle.Fault.Name()}";
}
