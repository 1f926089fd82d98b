using Stressloop.Hal.EtherCat.Master;
using Stressloop.Hal.EtherCat.Protocol;
using Stressloop.Runtime.Timing;

namespace Stressloop.Hal.Tests.EtherCat;

public sealed class ClockTests
{
    private const long PeriodNs = 1_000_000, BusAheadNs = 852_000_000_000_123_456;

    [Theory]
    [InlineData(100)]
    [InlineData(-100)]
    public void The_loop_stays_halfway_between_the_pulses_of_a_bus_that_drifts(double ppm)
    {
        var (pc, bus, random) = (new VirtualClock(), new BusClock(PeriodNs), new Random(1));
        long BusTime(long pcNs) => BusAheadNs + pcNs + (long)(ppm * 1e-6 * pcNs);
        bus.Restart(BusAheadNs - 300_000_000);
        var clock = bus.Steer(pc);
        var timer = new CycleTimer(clock, PeriodNs);

        // Unsteered, it would pass a pulse three times in this half minute.
        for (long cycle = 0, lastNs = 0; cycle < 30_000; cycle++)
        {
            var tick = timer.Wait();
            long heldUpNs = random.Next(100) == 0 ? 400_000 : random.Next(20_000);
            bus.Observe(pc.NowNs, (uint)BusTime(pc.NowNs + heldUpNs));

            Assert.Equal(0, tick.Missed);
            Assert.InRange(pc.NowNs - lastNs, 0.98 * PeriodNs, 1.02 * PeriodNs);
            lastNs = pc.NowNs;
            if (cycle > 200)
                Assert.True(bus.IsInStep && Math.Abs((BusTime(pc.NowNs) % PeriodNs) - (PeriodNs / 2)) < PeriodNs / 20);
        }
    }

    [Fact]
    public void Delays_follow_from_the_port_times_of_a_line_with_a_branch()
    {
        // Each hop takes 100 ns. A coupler has two terminals on one port and a drive on the next, and every slave has a clock of its own.
        uint[][] ports = [[uint.MaxValue - 49, 350, 550], [7000, 7200], [90], [123_456]];

        Assert.Equal([0, 100, 200, 500], DistributedClocks.Delays(ports));
    }
}
