using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Harness;
using Stressloop.Runtime.Loop;

namespace Stressloop.Runtime.Tests;

/// <summary>A cycle lasts 1 ms here. The jog is asked for at 100 ms, and renewed every 50 ms within the spans that a test names.</summary>
public sealed class HeldJogTests
{
    private const long LeaseMs = HeldJog.LeaseNs / 1_000_000;

    [Fact]
    public void Nothing_moves_without_a_renewal_nor_for_one_that_comes_after_the_lease()
    {
        Assert.Empty(Jogged(renews: _ => false));
        Assert.Empty(Jogged(renews: cycle => cycle >= 100 + LeaseMs + 50));
    }

    [Fact]
    public void It_lasts_while_it_is_renewed_ends_a_lease_later_and_late_renewals_do_not_bring_it_back()
    {
        var cycles = Jogged(renews: cycle => cycle is (>= 150 and <= 900) or >= 1300);
        Assert.Equal((150, 900 + LeaseMs - 2), (cycles[0], cycles[^1]));
        Assert.Equal(cycles[^1] - cycles[0] + 1, cycles.Count);
    }

    [Fact]
    public void A_release_ends_it_in_the_next_cycle_for_good() => Assert.Equal(509, Jogged(Always, (_, held) => held.Release())[^1]);

    [Fact]
    public void So_does_a_stop() => Assert.Equal(509, Jogged(Always, (run, _) => run.Loop.Mailbox.Press(Buttons.Stop))[^1]);

    [Fact]
    public void A_trip_and_its_reset_leave_it_ended()
    {
        var cycles = Jogged(Always, (run, _) => run.Rig.StopCircuitClosed = false, run =>
        {
            run.Rig.StopCircuitClosed = true;
            run.Loop.Mailbox.Press(Buttons.Reset);
        });
        Assert.Equal(509, cycles[^1]);
    }

    private static bool Always(long cycle) => cycle >= 150;

    /// <returns>The cycles in which the rams were jogged.</returns>
    private static List<long> Jogged(Func<long, bool> renews, Action<VirtualRun, HeldJog>? at510 = null, Action<VirtualRun>? at610 = null)
    {
        var run = new VirtualRun(UntestedAlloy.Text, durationS: 1.6, law: VirtualLab.Law);
        HeldJog? held = null;
        run.Loop.Mailbox.Press(Buttons.Stop);
        run.Between = cycle =>
        {
            if (cycle == 100)
                run.Loop.Mailbox.Hold(held = new HeldJog(Ends.Both(-1), run.Last.TimeNs));
            if (cycle % 50 == 0 && renews(cycle))
                held!.Renew(run.Last.TimeNs);
            if (cycle == 510)
                at510?.Invoke(run, held!);
            if (cycle == 610)
                at610?.Invoke(run);
        };
        var cycles = run.Run().Cycles;
        Assert.Equal((ControlState.Ready, Ends.Zero, false), (run.Last.State, run.Last.VelocityMmS, run.Last.Enable));
        return [.. cycles.Where(cycle => cycle.State == ControlState.Jogging).Select(cycle => cycle.Index)];
    }
}
