using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Method;
using Stressloop.Plant;

namespace Stressloop.Design.Tests.Loop;

/// <summary>Loops near the edge of stability whose growing mode a coarse look passes over.</summary>
public sealed class HiddenModeTests
{
    private static readonly Bar LongBar = new(723.384683, 57.468901, 310.837493, 1e6);

    private static readonly LoopProblem WithoutLags =
        Rigs.Known(LongBar, -4.716432, new RigModel(DrivenEnds.Both, 1, 0, 0, new Frame(1.725932, 7.151808))) with { PeriodS = 5e-4, MinGainMargin = 1 };

    [Theory]
    [InlineData(10.5, true)]
    [InlineData(10.65, false)]
    [InlineData(10.7, false)]
    public void A_slow_integrator_that_has_converged_does_not_vouch_for_the_wave_modes_behind_it(double gain, bool isStable)
    {
        Assert.Equal(isStable, LoopCertificate.Passes(WithoutLags, new LoopGains(Ends.Both(gain), Integral: 0.1)));
    }

    [Fact]
    public void The_gains_that_pass_end_just_short_of_those() =>
        Assert.InRange(new GainSearch(WithoutLags, new LoopGains(Ends.Zero, Integral: 0.1)).PassingRange()!.High, 9.5, 10.58);

    [Theory]
    [InlineData(0.03)]
    [InlineData(0.04)]
    [InlineData(0.05)]
    [InlineData(0.06)]
    public void A_narrow_band_of_modulus_in_which_a_wave_folds_onto_the_loop_is_found(double modulusStd)
    {
        var bar = new Bar(132.341583, 57.780552, 209.795979, 1e6);
        var rig = new RigModel(DrivenEnds.Left, 1, 0.950236, 0.055288, new Frame(4.73386, 5.716282));
        var specimens = new CoveredSet(bar, new Scatter(_ => 1.809368, [], 0, modulusStd, Germ.Normal.Cdf), 0.999);
        var problem = new LoopProblem(specimens, draw => draw.On(bar), rig, new RigTolerance(), 1e-3, MinGainMargin: 1);
        var gains = new LoopGains(new Ends(20.63, 0), 867.55, 4.283e-4);
        Assert.False(LoopAnalysis.IsStable(Rigs.Case(bar.Stiffened(1.0356), 1.809368, rig, gains), aliases: 15));

        var verdict = LoopCertificate.Judge(problem, gains);
        Assert.True(verdict.Nominal.ShowsDecay());
        Assert.False(verdict.Certified);
    }
}
