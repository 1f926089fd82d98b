using System.Diagnostics;
using Stressloop.Runtime.Timing;
using Stressloop.Support;

namespace Stressloop.Runtime.Tests;

public sealed class CpuAffinityTests
{
    [Fact]
    public void A_process_leaves_the_loops_processor_while_it_is_confined_unless_there_is_no_other()
    {
        using var child = new Child("sleep", ["60"]);
        long all = Affinity(), loops = 1L << RealTime.QuietestCpu()!.Value;
        var bystander = new CpuAffinity(child.Id, loopCpu: null);

        bystander.Confine(true);
        Assert.Equal(all == loops ? all : all & ~loops, Affinity());
        bystander.Confine(false);
        Assert.Equal(all, Affinity());

        long Affinity()
        {
            using var process = Process.GetProcessById(child.Id);
            return OperatingSystem.IsLinux() ? process.ProcessorAffinity : throw new PlatformNotSupportedException();
        }
    }
}
