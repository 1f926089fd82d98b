using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Design.Tests.Loop;

public class GainSearchTests
{
    private static readonly LoopProblem Steel = Rigs.Known(Rigs.SteelBar, 30, Rigs.SteelRig, new RigTolerance(1, 0.2, 0, 0.2, 0));

    private readonly GainSearch search = new(Steel, new LoopGains(Ends.Zero));

    [Fact]
    public void The_passing_range_passes_throughout_and_fails_just_outside()
    {
        var (low, high) = search.PassingRange()!;

        Assert.All([low, Math.Sqrt(low * high), high], k => Assert.True(LoopCertificate.Passes(Steel, search.GainsOf(k))));
        Assert.All([0.97 * low, 1.03 * high], k => Assert.False(LoopCertificate.Passes(Steel, search.GainsOf(k))));
    }

    [Fact]
    public void The_best_gain_beats_its_neighbours()
    {
        double best = search.Best(_ => true)!.Value;
        double WorstRate(double k) => LoopCertificate.Judge(Steel, search.GainsOf(k)).Worst.RatePerS;

        Assert.All([0.5, 0.9, 1.1, 2], factor => Assert.True(WorstRate(factor * best) < WorstRate(best)));
    }

    [Fact]
    public void The_best_admitted_gain_lies_at_the_edge_nearest_the_best_of_all()
    {
        double least = 2 * search.Best(_ => true)!.Value;

        Assert.InRange(search.Best(k => k >= least)!.Value, least, 1.02 * least);
    }

    [Fact]
    public void Nothing_passes_on_a_rigid_frame_when_the_slope_feeds_the_waves()
    {
        var hopeless = new GainSearch(Rigs.Known(Rigs.SoftBar, 1, Rigs.SoftRig with { Frame = null }), new LoopGains(Ends.Zero));

        Assert.Null(hopeless.PassingRange());
        Assert.Null(hopeless.Best(_ => true));
    }
}
