using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Harness;

namespace Stressloop.Runtime.Tests;

public sealed class UnloadTests
{
    [Fact]
    public void An_unloading_that_begins_within_a_valves_dead_band_speeds_up_until_the_load_has_gone()
    {
        const string Valve = "[press.rig]\ndriven = \"left\"\nactuator_lag_ms = 3\nframe_stiffness_kn_mm = 400\ndead_band_mm_s = [0.15, 0]\n\n";
        var run = new VirtualRun(UntestedAlloy.Text.With("[press.material]", Valve + "[press.material]"), durationS: 6, law: VirtualLab.Law);
        run.Loop.Mailbox.Press(Buttons.Stop);
        run.Between = cycle =>
        {
            if (cycle == 100)
                run.Loop.Mailbox.Jog(Ends.Both(2), untilNs: 900_000_000);
            if (cycle == 1000)
                run.Loop.Mailbox.Unload(speedMmS: 0.02, mostMmS: 0.2, untilNs: 11_000_000_000, untilMpa: 0.75);
        };
        var cycles = run.Run().Cycles;

        Assert.InRange(cycles[1000].StressMpa.Left, 20, 100);
        Assert.Equal(cycles[1100].PositionMm.Left, cycles[3000].PositionMm.Left, 1e-6);
        Assert.Equal(-0.2, cycles.Min(cycle => cycle.VelocityMmS.Left), 1e-9);
        Assert.Equal(ControlState.Ready, cycles[^10].State);
        Assert.InRange(run.Last.StressMpa.Left, -0.1, 0.75);
    }
}
