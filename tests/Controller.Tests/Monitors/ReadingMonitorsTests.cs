using Stressloop.Controller.Monitors;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using static Stressloop.Controller.Tests.Coarse;

namespace Stressloop.Controller.Tests.Monitors;

/// <summary>The rams start at zero under 32 MPa. A jump is more than 0.5 mm, and the stiffest loop takes 64 MPa for a millimetre.</summary>
public sealed class ReadingMonitorsTests
{
    private static readonly Ends StartMpa = Ends.Both(32);
    private static readonly double JumpMpa = ReadingMonitors.JumpOfLimit * Plan.Limits.StressMpa;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Each_rams_position_is_held_against_its_own_command(int end)
    {
        var rig = new Rig { CommandMmS = AtEnd(end, 8) }.Read(StartMpa, AtEnd(end, 9, other: 0.25));

        Assert.Equal((SetAside.Position, AtEnd(end, 1, other: 0.25)), (rig.Monitors.SetAside, rig.Monitors.Reading.PositionMm));
        Assert.Equal(new Reach(0, 1, 2, 1), rig.Monitors.Travel);
        Assert.Equal(AtEnd(end, 2, other: 0.25), rig.Read(StartMpa, AtEnd(end, 9, other: 0.25), isFresh: false).Monitors.PositionMm);
        rig.CommandMmS = Ends.Zero;
        Assert.Equal(Residual.MostBurstSamples, Sweep.First(9, _ => rig.Read(StartMpa, AtEnd(end, 9)).Finding != PositionFinding.None));
    }

    [Fact]
    public void Both_may_jump_at_once()
    {
        var rig = new Rig();
        Sweep.Repeat(Residual.MostBurstSamples + 1, () => rig.Read(StartMpa, Ends.Both(9)));

        Assert.Equal(PositionFinding.Differs | PositionFinding.HasJumped, rig.Finding);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_change_of_load_lets_the_rams_spring_for_a_while(int sign)
    {
        var rig = new Rig(Thresholds with { JumpMm = 0.5, DriveMmPerMpa = 0.25 }) { Bears = false };
        var changed = StartMpa + Ends.Both(sign * 16);
        double springMm = ReadingMonitors.SpringOvershoot * 0.25 * 16;

        Assert.Equal(2 * (0.5 + springMm), rig.Read(changed, Ends.Zero).Monitors.Travel.Slack, 1e-9);
        Assert.Equal(2 * (0.5 + (springMm / 2)), rig.Read(changed, Ends.Zero, seconds: ReadingMonitors.RingingS).Monitors.Travel.Slack, 1e-9);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, -1)]
    public void A_stress_may_change_by_what_the_travel_explains_and_by_a_little_or_its_noise_without(int end, int sign)
    {
        Sweep.Past(JumpMpa, byMpa => IsSetAside(new Rig(), byMpa));
        Sweep.Past(ReadingMonitors.Noises * 2, byMpa => IsSetAside(new Rig { NoiseMpa = 2 }, byMpa));
        Sweep.Past(JumpMpa + (64 * PositionMonitor.MostGain * 3 * T), byMpa => IsSetAside(new Rig { CommandMmS = new Ends(1, -2) }, byMpa));

        bool IsSetAside(Rig rig, double byMpa)
        {
            var sample = StartMpa + AtEnd(end, sign * byMpa);
            bool isSetAside = rig.Read(sample, Ends.Zero).Monitors.SetAside == SetAside.Stress;
            Assert.Equal(isSetAside ? StartMpa : sample, rig.Monitors.Reading.StressMpa);
            return isSetAside;
        }
    }

    [Fact]
    public void A_stress_that_stays_away_for_more_than_a_burst_of_new_samples_is_real()
    {
        var (rig, blow) = (new Rig(), Ends.Both(90));
        Assert.Equal(SetAside.Stress, rig.Read(blow, Ends.Zero).Monitors.SetAside);
        Sweep.Repeat(9, () => rig.Read(blow, Ends.Zero, isFresh: false));

        Assert.Equal(Residual.MostBurstSamples, Sweep.First(9, _ => rig.Read(blow, Ends.Zero).Monitors.Reading.StressMpa == blow));
    }

    [Fact]
    public void In_free_travel_and_in_a_bar_with_waves_every_stress_is_believed()
    {
        var (free, blow) = (new Rig().Read(Ends.Both(90), Ends.Zero), Ends.Both(70));
        free.Bears = false;

        Assert.Equal((blow, SetAside.None), (free.Read(blow, Ends.Zero).Monitors.Reading.StressMpa, free.Monitors.SetAside));
        Assert.Equal(blow, new Rig(Thresholds with { LeastMmPerMpa = 0 }).Read(blow, Ends.Zero).Monitors.Reading.StressMpa);
    }

    [Fact]
    public void A_new_reference_is_believed_at_both_ends()
    {
        var rig = new Rig();
        rig.Monitors.Believe(new Ends(5, 7));

        Assert.Equal(SetAside.None, rig.Read(StartMpa, new Ends(5, 7)).Monitors.SetAside);
    }

    private sealed class Rig
    {
        public ReadingMonitors Monitors;

        private readonly ControlPlan plan;
        private LinkMonitor link;
        private int counter;

        public Rig(MonitorSettings? settings = null)
        {
            plan = Plan with { Monitors = settings ?? Thresholds with { JumpMm = 0.5 } };
            Sweep.Repeat(2, () => Read(StartMpa, Ends.Zero, seconds: 1e12));
        }

        public Ends CommandMmS { get; set; }

        public bool Bears { get; set; } = true;

        public double NoiseMpa { get; init; }

        public PositionFinding Finding { get; private set; }

        public Rig Read(Ends stressMpa, Ends positionMm, bool isFresh = true, double seconds = T)
        {
            var sample = new RigReading(stressMpa, positionMm, true, true, (ushort)(isFresh ? ++counter : counter));
            link.Check(new CycleInput(0, RigStatus.Ok, sample), Ends.Zero, seconds, plan.Monitors);
            Finding = Monitors.CheckPositions(link, CommandMmS, seconds, mayMove: true, plan);
            Monitors.CheckStresses(link.IsFresh, Bears, NoiseMpa, plan);
            return this;
        }
    }
}
