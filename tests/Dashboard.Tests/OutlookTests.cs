using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Dashboard.Tests;

public sealed class OutlookTests
{
    [Fact]
    public void Under_a_held_stress_soft_and_hard_specimens_differ_in_the_ramp_and_then_line_up()
    {
        var band = Of("hydraulic/hot-steel.toml").Band!;
        var held = band.Strain.Index().Where(each => each.Item > 0.25).Select(each => each.Index).ToList();
        Assert.Equal(0.8, band.Strain[^1], 0.01);
        Assert.All(held, at => Assert.True(band.LowMpa[at] > 64.5 && band.HighMpa[at] < 65.5));
        int ramp = Array.FindIndex(band.Strain, strain => strain > 0.05);
        Assert.InRange(band.HighMpa[ramp] - band.LowMpa[ramp], 5, 20);
    }

    [Fact]
    public void The_band_does_not_fall_to_zero_between_hits()
    {
        var band = Of("hot-steel-three-hits.toml").Band!;
        Assert.All(band.Strain.Zip(band.LowMpa).Where(each => each.First > 0.05), each => Assert.InRange(each.Second, 30, 200));
    }

    [Fact]
    public void An_untested_metal_has_no_band_but_its_progress_goes_by_strain_however_long_that_takes()
    {
        var outlook = Of("lab/alloy.toml");
        Assert.Equal((null, true), (outlook.Band, outlook.Forms));
        Assert.Equal(outlook.Progress(2, 0.1, 0.25), outlook.Progress(2, 100, 0.25));
        double[] along =
            [outlook.Progress(0, 0, 0), outlook.Progress(1, 0, 0), outlook.Progress(2, 0, 0.1), outlook.Progress(2, 0, 0.4), outlook.Progress(4, 9, 0.5)];
        Assert.Equal(along.Order().Distinct(), along);
        Assert.Equal((0, 1), (along[0], Math.Round(along[^1], 9)));
    }

    private static Outlook Of(string example) => Outlook.OfMetal(RigConfig.Load(Repo.PathOf($"config/{example}")));
}
