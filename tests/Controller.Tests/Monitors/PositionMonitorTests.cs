using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>The ram starts at 8 mm, and a jump is more than 0.5 mm.</summary>
public sealed class PositionMonitorTests
{
    private static readonly ControlPlan Rig = Plan with { ReactionS = 0.5, Monitors = Thresholds with { JumpMm = 0.5 } };

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_ram_may_stand_or_go_faster_than_it_is_told_but_not_the_other_way(int way)
    {
        Sweep.Above((PositionMonitor.MostGain * 8 * T) + 0.5, byMm => new Ram().Go(way * 8).At(8 + (way * byMm)).Monitor.IsSetAside);
        Sweep.Above(0.5, byMm => new Ram().Go(way * 8).At(8 - (way * byMm)).Monitor.IsSetAside);
    }

    [Fact]
    public void It_may_spring_on_its_drive() => Sweep.Above(0.5 + 2, byMm => new Ram().At(8 + byMm, springMm: 2).Monitor.IsSetAside);

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void It_may_go_on_after_its_command_has_ended_ever_less(int way)
    {
        var reaches = new List<double>();
        var ram = new Ram().Go(way * 4, seconds: 2).At(8 + (way * 8));
        for (int sample = 0; sample < 2; sample++)
            reaches.Add(way > 0 ? ram.Go(0, seconds: 6).At(8 + (way * 8)).Monitor.Reach.Most : -ram.Go(0, seconds: 6).At(0).Monitor.Reach.Least);

        double atFullSpeedMm = PositionMonitor.MostGain * 4 * PositionMonitor.LongestUnseenS;
        Assert.Equal([atFullSpeedMm / 2, atFullSpeedMm / 8], reaches);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Between_samples_it_is_taken_to_go_as_it_is_told_and_to_have_gone_no_further_in_a_long_silence(int way)
    {
        var ram = new Ram().Go(way * 8, seconds: 1).Go(way * 4, seconds: 1);

        Assert.Equal((8, 8 + (way * 12)), (ram.Monitor.BelievedMm, ram.Monitor.NowMm));
        Assert.Equal(new Reach(Math.Min(0, way * 12), way * 12, Math.Max(0, way * 12), 0.5), ram.At(8).Monitor.Reach);
        Assert.Equal(8, ram.Monitor.NowMm);
    }

    [Theory]
    [InlineData(0, PositionFinding.Differs | PositionFinding.HasJumped)]
    [InlineData(99, PositionFinding.Differs)]
    internal void A_difference_that_lasts_is_reported_once_and_then_believed(double growthMm, PositionFinding finding)
    {
        var ram = new Ram();

        Assert.Equal(Residual.MostBurstSamples + 1, Sweep.First(9, n => ram.Go(0).At(20 + (n * growthMm)).Finding != PositionFinding.None));
        Assert.Equal((finding, 20 + ((Residual.MostBurstSamples + 1) * growthMm), false), (ram.Finding, ram.Monitor.BelievedMm, ram.Monitor.IsSetAside));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_noisy_sensor_gets_room_for_its_noise_and_not_for_the_rams_travel(bool mayMove)
    {
        var ram = new Ram { MayMove = mayMove };
        for (int sample = 1; sample <= 1000; sample++)
            ram.Go(8).At(8 + sample + (sample % 2 * 0.25));

        Assert.Equal(0.5 + (PositionMonitor.Jitters * 0.25), ram.Monitor.Reach.Slack, 1e-3);
    }

    [Fact]
    public void Wild_samples_count_as_noise_only_at_rest_and_for_no_more_than_is_allowed_already()
    {
        Assert.Equal(0.5, SlackAfter(new Ram { MayMove = true }, 99));
        Assert.InRange(SlackAfter(new Ram { MayMove = false }, 99), 0.51, 0.6);
        Assert.Equal(SlackAfter(new Ram { MayMove = false }, 99), SlackAfter(new Ram { MayMove = false }, 9999));

        static double SlackAfter(Ram ram, double sampleMm) => ram.At(sampleMm).At(8).Monitor.Reach.Slack;
    }

    [Fact]
    public void A_new_reference_is_neither_a_jump_nor_noise()
    {
        var ram = new Ram();
        ram.Monitor.Believe(-50);

        Assert.Equal((false, 0.5), (ram.At(-50).Monitor.IsSetAside, ram.At(-50).Monitor.Reach.Slack));
    }

    private sealed class Ram
    {
        public PositionMonitor Monitor;

        public Ram() => At(8);

        public bool MayMove { get; init; } = true;

        public PositionFinding Finding { get; private set; }

        public Ram Go(double commandMmS, double seconds = T)
        {
            Monitor.Advance(commandMmS, seconds);
            return this;
        }

        public Ram At(double sampleMm, double springMm = 0)
        {
            Finding = Monitor.Take(sampleMm, springMm, MayMove, Rig);
            return this;
        }
    }
}
