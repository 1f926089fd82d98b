using Stressloop.Hal;
using Stressloop.Plant.Linear;
using static Stressloop.Plant.Tests.Linear.Presses;

namespace Stressloop.Plant.Tests.Linear;

/// <summary>The expected rates are those of the sampled loop's spectral radius, found in the frequency domain.</summary>
public sealed class LoopRateTests
{
    // From here no run grows until the specimen breaks.
    private static readonly InitialDeviation Tiny = InitialDeviation.Uniform(1e-10);

    [Theory]
    [InlineData(0.8, 1.4, true, 1.632)]
    [InlineData(0.9, 1.4, true, -0.684)]
    [InlineData(0.3, 1.4, true, -2.50)]
    [InlineData(0.9, 1.0, false, -1.86)]
    public void The_soft_bar_decays_or_grows_at_the_rate_of_its_loop(double kappa, double slope, bool hasFrame, double rate)
    {
        var model = Model(SoftBar, hasFrame ? SoftRig : SoftRig with { Frame = null }, slope) with { Start = Tiny };
        Assert.InRange(DecayRate(Run(model, 24_000, Gain(SoftBar, kappa))) / rate, 0.95, 1.05);
    }

    [Theory]
    [InlineData(0.998, 0, 285.7, 1600)]
    [InlineData(0.998, -670, 462.8, 800)]
    [InlineData(0.9, -670, -464.5, 200)]
    public void Steel_decays_or_grows_at_the_rate_of_its_loop(double kappa, double slope, double rate, int cycles)
    {
        // A large start keeps a fast decay clear of the floor against denormal numbers.
        var model = Model(SteelBar, SteelRig, slope) with { Start = rate > 0 ? InitialDeviation.Uniform(1e9) : Tiny };
        Assert.True(new LinearPress(model).Size.Propagated);
        Assert.InRange(DecayRate(Run(model, cycles, Gain(SteelBar, kappa))) / rate, 0.97, 1.03);
    }

    [Theory]
    [InlineData(1000, 1e-3)]
    [InlineData(987.654, 1e-3)]
    [InlineData(31.4159, 7.77e-4)]
    [InlineData(1.2345, 1e-3)]
    public void The_grid_damps_no_wave_whatever_the_length_and_period(double length, double period)
    {
        var model = Model(new Bar(length, 100, 100, 1e6), BareRig, 0) with
        {
            PeriodS = period,
            Start = new InitialDeviation(x => Math.Cos(4 * Math.PI * x / length), _ => 0),
        };
        var press = new LinearPress(model);
        var readings = Run(press, 20_000, (_, _) => Ends.Zero);
        Assert.InRange(readings[^4000..].Sum(each => each.Left * each.Left) / readings[..4000].Sum(each => each.Left * each.Left), 0.98, 1.02);
    }

    [Fact]
    public void A_length_that_does_not_fit_the_period_leaves_a_strong_gain_unstable()
    {
        var bar = new Bar(1001.3, 100, 100, 1e6);
        Assert.InRange(DecayRate(Run(Model(bar, SoftRig, 1.4) with { Start = Tiny }, 24_000, Gain(bar, 0.3))), -2.7, -1.9);
    }

    [Fact]
    public void A_lightly_damped_frame_holds_no_mode_that_only_the_grid_has()
    {
        // With a dashpot d below Z a short wave keeps (Z − d)/(Z + d) of itself at each end, and gains exp(sL/2c) between them.
        var model = Model(SoftBar, SoftRig with { Frame = new Frame(1e-12, 0.05) }, 1.4);
        double rate = (2 * Math.Log(1.05 / 0.95) / 0.1) - 1.4;

        // So soft a spring keeps its preload, which differences leave out.
        var readings = Run(model, 30_001, Ends.Zero);
        Assert.InRange(DecayRate([.. readings.Zip(readings[1..], (before, after) => after - before)]) / rate, 0.95, 1.05);
    }
}
