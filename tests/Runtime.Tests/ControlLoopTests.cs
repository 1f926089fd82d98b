using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Harness;
using Stressloop.Runtime.Loop;
using Stressloop.Runtime.Timing;

namespace Stressloop.Runtime.Tests;

public sealed class ControlLoopTests
{
    [Fact]
    public void After_a_stall_the_missed_cycles_are_skipped_and_counted()
    {
        var run = new VirtualRun(Configs.Steel, 0.2);
        run.Between = cycle => run.Stall(cycle == 50 ? 30.4 : 0);
        var cycles = run.Run().Cycles;
        Assert.Equal((30, 30, Fault.None), (cycles[50].MissedCycles, run.Loop.Figures.Overruns, run.Last.Fault));
        Assert.Equal([50_000_000, 81_400_000, 82_000_000, 83_000_000], cycles[49..53].Select(cycle => cycle.TimeNs));
        Assert.Equal(30_400, run.Loop.Figures.Latency.Percentiles.Max);
    }

    [Fact]
    public void A_cycle_that_overruns_waits_for_the_next_deadline()
    {
        var clock = new VirtualRun(Configs.Steel, 1);
        var timer = new CycleTimer(clock, 1_000_000);
        timer.Wait();
        clock.Stall(2.5);
        Assert.Equal(new Tick(4_000_000, 0, 2), timer.Wait());
    }

    [Fact]
    public void A_stall_past_the_limit_trips_and_a_reset_does_not_start_again()
    {
        var run = new VirtualRun(Configs.Steel, 0.5);
        run.Between = cycle =>
        {
            run.Stall(cycle == 50 ? 150 : 0);
            if (cycle == 60)
                run.Loop.Mailbox.Press(Buttons.Reset);
        };
        var cycles = run.Run().Cycles;
        Assert.Equal(Fault.Overrun, cycles[50].Fault);
        Assert.All(cycles[50..], cycle => Assert.False(cycle.Enable));
        Assert.Equal(ControlState.Ready, run.Last.State);
    }

    [Fact]
    public void A_start_that_the_rig_is_never_ready_for_ends_in_a_trip_that_says_why()
    {
        var run = new VirtualRun(Configs.Steel, 10);
        run.Rig.DrivesReady = false;
        Assert.Equal(Fault.DriveNotReady, run.Run().Last.Fault);
        Assert.Equal(3, run.Cycles.First(cycle => cycle.State == ControlState.Tripped).TimeS, 0.005);
    }

    [Fact]
    public void An_exception_stops_the_rig()
    {
        var run = new VirtualRun(Configs.Steel, 1) { Between = cycle => _ = cycle == 20 ? throw new InvalidOperationException() : 0 };
        run.Loop.Run();
        Assert.IsType<InvalidOperationException>(run.Loop.Failure);
        Assert.NotEqual(Ends.Zero, run.Rig.AppliedMmS);
        run.Rig.Coast();
        Assert.Equal(Ends.Zero, run.Rig.AppliedMmS);
    }

    [Theory]
    [InlineData("1", 2, 100)]
    [InlineData("0.01", 1000, 1000)]
    public void Asked_to_end_it_brakes_for_no_more_than_a_second(string acceleration, int leastCycles, int mostCycles)
    {
        var run = new VirtualRun(
            Configs.Steel.With("acceleration_mm_s2 = 1000", $"acceleration_mm_s2 = {acceleration}").With("-100", "-600"), 100);
        run.Between = cycle =>
        {
            if (cycle == 2000)
                run.Loop.Mailbox.End();
        };
        run.Retarget(1, 80);
        Assert.InRange(run.Run().Log.Cycles.Count - 2001, leastCycles, mostCycles);
        Assert.True(run.Loop.Stopped);
    }

    [Fact]
    public void A_jog_ends_by_itself()
    {
        var run = new VirtualRun(Configs.Steel, 0.5);
        run.Loop.Mailbox.Press(Buttons.Stop);
        run.Between = cycle =>
        {
            if (cycle == 10)
                run.Loop.Mailbox.Jog(Ends.Both(-0.01), untilNs: 111_000_000);
        };
        Assert.Equal(100, run.Run().Cycles.Count(cycle => cycle.VelocityMmS == new Ends(-0.01, 0)));
        Assert.DoesNotContain(run.Cycles, cycle => cycle.State == ControlState.Running);
    }

    [Fact]
    public void The_watchdog_stops_the_rig_only_when_the_loop_makes_no_progress()
    {
        var run = new VirtualRun(Configs.Steel, 0.1);
        var watchdog = new Watchdog(run.Loop, run.Rig);
        run.Between = cycle =>
        {
            for (int check = 0; cycle is > 0 and <= 20 && check < Watchdog.ChecksPerTimeout + (cycle == 20 ? 1 : 0); check++)
                watchdog.Check();
            Assert.Equal(cycle >= 20, watchdog.Fired);
            Assert.Equal(cycle is > 2 and <= 20, run.Rig.AppliedMmS != Ends.Zero);
        };
        Assert.Equal((20, Fault.None), (run.Run().Log.Cycles.Count, run.Last.Fault));
        run.Rig.Coast();
        Assert.Equal(Ends.Zero, run.Rig.AppliedMmS);
    }

    [Fact]
    public void The_clock_never_wakes_early()
    {
        var clock = new CycleClock();
        long deadlineNs = clock.NowNs + 20_000_000;
        clock.SleepUntil(deadlineNs);
        Assert.True(clock.NowNs >= deadlineNs);
    }

    [Fact]
    public void Advice_names_what_this_machine_lacks_and_nothing_else()
    {
        var grant = new RealTimeGrant(80, 3, true, true, []);
        Dictionary<string, string> tuned = new()
        {
            ["/proc/version"] = "Linux version 6.12 #1 SMP PREEMPT_RT",
            ["/sys/devices/system/cpu/isolated"] = "3",
            ["/sys/devices/system/cpu/cpu3/cpufreq/scaling_governor"] = "performance",
        };
        Assert.Empty(MachineAdvice.For(grant, tuned.GetValueOrDefault));
        tuned["/sys/devices/system/cpu/cpu3/cpufreq/scaling_governor"] = "powersave";
        Assert.Contains("`powersave` governor", Assert.Single(MachineAdvice.For(grant, tuned.GetValueOrDefault)), StringComparison.Ordinal);
    }
}
