using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Plant.Linear;
using static Stressloop.Plant.Tests.Linear.Presses;

namespace Stressloop.Plant.Tests.Linear;

public sealed class MechanicsTests
{
    private static readonly InitialDeviation AtRest = InitialDeviation.Uniform(0);

    [Fact]
    public void A_ram_sends_a_wave_that_doubles_at_the_far_end_after_the_delay_and_the_transit_time()
    {
        var press = new LinearPress(Model(SoftBar, BareRig with { DelayCycles = 3 }, 0) with { Start = AtRest });
        var seen = Run(press, 150, (_, _) => new Ends(100, 0));
        Assert.Equal(0, seen[3].Left, 1e-12);
        Assert.Equal(1, seen[4].Left, 1e-12);
        Assert.Equal(0, seen[103].Right, 1e-12);
        Assert.Equal(2, seen[104].Right, 1e-12);
        Assert.Equal(100 * 0.147, press.PositionMm.Left, 1e-9);
    }

    [Fact]
    public void The_reading_follows_both_lags()
    {
        var rig = BareRig with { ActuatorLagMs = 2, SensorLagMs = 0.5 };
        var seen = Run(new LinearPress(Model(SoftBar, rig, 0) with { Start = AtRest }), 20, (_, _) => new Ends(100, 0));
        for (int ms = 0; ms < seen.Length; ms++)
            Assert.Equal(1 - (((2 * Math.Exp(-ms / 2.0)) - (0.5 * Math.Exp(-ms / 0.5))) / 1.5), seen[ms].Left, 1e-3);
    }

    [Fact]
    public void Stepped_steel_and_its_frame_are_springs_in_series()
    {
        var bar = new Bar([new BarSegment(10, 78.54, 1e5, 7600), new BarSegment(6.3, 30, 2e5, 7900)]);
        var press = new LinearPress(Model(bar, SteelRig, 0) with { Start = AtRest });
        Run(press, 200, (n, _) => new Ends(n < 10 ? 1 : 0, 5));
        double mmPerNewton = (10 / (1e5 * 78.54)) + (6.3 / (2e5 * 30)) + (2 / 400e3);
        Assert.Equal(0.01 / mmPerNewton / 78.54, press.DeviationMpa.Left, 1e-6);
        Assert.Equal(press.DeviationMpa.Left, press.DeviationMpa.Right, 1e-6);
        Assert.Equal(0, press.PositionMm.Right);
    }

    [Fact]
    public void A_step_in_the_bar_passes_a_wave_as_its_impedances_say()
    {
        var bar = new Bar([new BarSegment(400, 100, 100, 1e6), new BarSegment(600, 300, 100, 1e6)]);
        var seen = Run(new LinearPress(Model(bar, BareRig, 0) with { Start = AtRest }), 130, (_, _) => new Ends(100, 0));
        Assert.Equal(1 + (2 * 0.5), seen[90].Left, 1e-9);
        Assert.Equal(2 * 1.5, seen[120].Right, 1e-9);
    }

    [Fact]
    public void A_bar_cut_in_two_is_the_uncut_bar()
    {
        var cut = new Bar([new BarSegment(371.7, 100, 100, 1e6), new BarSegment(628.3, 100, 100, 1e6)]);
        var gain = Gain(SoftBar, 0.8);
        Assert.InRange(Mismatch(Run(Model(SoftBar, SoftRig, 1.4), 3000, gain), Run(Model(cut, SoftRig, 1.4), 3000, gain)), 0, 2e-3);
    }

    [Fact]
    public void A_disturbance_is_the_same_as_a_start_from_that_offset()
    {
        foreach (var model in new[] { Model(new Bar(987, 100, 100, 1e6), SoftRig, 1.4), Model(SteelBar, SteelRig, -670) })
        {
            var (gain, disturbed) = (Gain(model.Bar, 0.998), new LinearPress(model with { Start = AtRest }));
            disturbed.Disturb(5);
            Assert.Equal(Ends.Both(75), disturbed.StressMpa);
            Assert.InRange(Mismatch(Run(model, 300, gain), Run(disturbed, 300, (_, d) => Feedback(gain, d))), 0, 1e-12);
        }
    }

    [Fact]
    public void A_broken_specimen_carries_no_load_and_the_rams_move_on()
    {
        var press = new LinearPress(Model(SoftBar, SoftRig, 1.4));
        press.Fracture();
        Run(press, 100, (_, _) => Ends.Both(10));
        Assert.Equal(0, press.StressMpa.Left, 1e-9);
        Assert.Equal(10, press.VelocityMmS.Right, 1e-9);
    }

    [Fact]
    public void A_specimen_that_runs_away_breaks_before_its_numbers_overflow()
    {
        var press = new LinearPress(Model(SteelBar, SteelRig, 5000));
        Assert.All(Run(press, 2000, (_, _) => Ends.Zero), deviation => Assert.True(deviation.IsFinite()));
        Assert.Equal(Ends.Zero, press.StressMpa);
    }

    [Fact]
    public void A_grid_beyond_memory_is_refused_before_it_is_built()
    {
        var sliver = new Bar([new BarSegment(1e6, 100, 100, 1e6), new BarSegment(0.01, 100, 2e5, 7800)]);
        Assert.Contains("shortest segment", Assert.Throws<InputException>(() => new LinearPress(Model(sliver, SoftRig, 0))).Message);
    }
}
