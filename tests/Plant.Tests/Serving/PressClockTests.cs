using Stressloop.Plant.Serving;

namespace Stressloop.Plant.Tests.Serving;

public sealed class PressClockTests
{
    private const long Period = 1_000_000;

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.02, 0)]
    [InlineData(0.5, 1000)]
    [InlineData(0.98, -1000)]
    public void Every_cycle_of_a_controller_on_its_own_clock_is_exactly_one_step(double phase, double fastPpm)
    {
        var (press, random) = (new VirtualPress(), new Random(1));
        long stepsAtLastRead = 0;
        for (int cycle = 0; cycle < 100_000; cycle++)
        {
            // It wakes up to 0.3 periods late, and the bus takes up to half a period.
            long readNs = (long)((10 + phase + (cycle * (1 - (fastPpm * 1e-6))) + (0.3 * random.NextDouble())) * Period);
            long steps = press.RunTo(readNs);
            Assert.True(cycle < 1000 || steps == stepsAtLastRead + 1, $"cycle {cycle} saw {steps - stepsAtLastRead} steps");
            Assert.Equal(cycle < 1000 ? press.RunTo(readNs + (Period / 2)) : steps, press.RunTo(readNs + (Period / 2)));
            press.HasNewCommand = true;
            stepsAtLastRead = steps;
        }

        Assert.Equal(0, press.Clock.MissedCycles);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.7)]
    [InlineData(1.4)]
    [InlineData(5)]
    [InlineData(1e5)]
    public void A_client_with_another_period_cannot_change_the_pace(double periods)
    {
        var press = new VirtualPress();
        for (double time = 0; time < 10_000; time += periods)
        {
            press.RunTo((long)(time * Period));
            press.HasNewCommand = true;
        }

        Assert.InRange(press.RunTo(10_000 * Period), 9_975, 10_025);
    }

    [Fact]
    public void Time_lost_in_a_stall_is_counted_and_not_made_up()
    {
        var clock = new PressClock(Period, 0);
        clock.Stepped(51 * Period, hadNewCommand: false);
        Assert.Equal(50, clock.MissedCycles);
        Assert.Equal(52 * Period, clock.NextStepNs(hasNewCommand: false));
    }

    private sealed class VirtualPress
    {
        private long nowNs;
        private long steps;

        public PressClock Clock { get; } = new(Period, 0);

        public bool HasNewCommand { get; set; }

        public long RunTo(long timeNs)
        {
            for (; Clock.NextStepNs(HasNewCommand) <= timeNs; steps++)
            {
                nowNs = Math.Max(nowNs, Clock.NextStepNs(HasNewCommand));
                Clock.Stepped(nowNs, HasNewCommand);
                HasNewCommand = false;
            }

            nowNs = timeNs;
            return steps;
        }
    }
}
