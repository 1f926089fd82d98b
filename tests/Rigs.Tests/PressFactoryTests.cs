using Stressloop.Certification;
using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Plant;
using Stressloop.Plant.Linear;
using Stressloop.Setup;
using static Stressloop.Harness.PressConfigs;

namespace Stressloop.Rigs.Tests;

public sealed class PressFactoryTests
{
    [Theory]
    [InlineData("", 66.5)]
    [InlineData("[press]\nstart_offset_percent = 0", 70)]
    [InlineData("[simulation]\ninitial_stress_mpa = { offset = 3, cosine = 1 }", 74)]
    [InlineData("[simulation]\ninitial_stress_mpa = { offset = 0 }", 70)]
    public void The_specimen_starts_where_the_config_says_or_a_little_below_the_target(string tables, double stressMpa) =>
        Assert.Equal(stressMpa, PressFactory.Create(Parse(Soft + tables)).StressMpa.Left, 1e-9);

    [Fact]
    public void The_press_decays_at_the_certified_rate()
    {
        var config = Parse(Soft);
        double[] deviations = Hold(PressFactory.Create(config), config, 16_000);
        double rate = Math.Log(deviations[8000..12_000].Sum(d => d * d) / deviations[12_000..].Sum(d => d * d)) / 4;
        Assert.InRange(rate / Certifier.ForRun(config).Sampled!.NominalRatePerS, 0.98, 1.02);
    }

    [Theory]
    [InlineData("normal")]
    [InlineData("uniform")]
    [InlineData("gamma")]
    public void A_stepped_bar_with_everything_uncertain_reads_as_its_one_specimen(string distribution)
    {
        string stepped = Soft.Replace(
            "1e6 }\nmaterial", "1e6, steps = [{ length_mm = 333, area_mm2 = 60, modulus_mpa = 150, density_kg_m3 = 1e6 }] }\nmaterial");
        var config = Parse($"""
            {stepped}{Field}
            terms = 2
            degree = 3
            distribution = "{distribution}"
            modulus_std_percent = 5
            target_std_mpa = 2
            [simulation]
            realization = [1.2, -0.7, 1.5, -1]
            """);
        Assert.Equal(2, config.Specimen.Segments.Count);
        var press = Assert.IsType<LinearPress>(PressFactory.Create(config));
        Assert.Equal((64.5, 66.5, 2), (Math.Round(press.StressMpa.Left, 9), Math.Round(press.MeanStressMpa.Left, 9), Math.Round(press.StressStdMpa.Left, 9)));
        double[] direct = Hold(PressFactory.CreateSpecimen(config), config, 1000);
        Assert.InRange(direct.Zip(Hold(press, config, 1000), (a, b) => Math.Abs(a - b)).Max() / direct.Max(Math.Abs), 0, 0.005);
    }

    [Fact]
    public void A_press_that_is_too_slow_is_refused_with_the_numbers()
    {
        long nowNs = 0;
        var press = PressFactory.Create(Parse(Soft + Field + "terms = 2\ndegree = 3"));
        string message = Assert.Throws<InputException>(() => RealTimeFit.Check(press, () => nowNs += 2_500_000)).Message;
        Assert.All(["10 modes", "2500 µs", "500 µs", "About 2 modes"], part => Assert.Contains(part, message));
    }

    [Fact]
    public void A_specimen_that_breaks_during_the_trial_does_not_pass_as_fast()
    {
        var (nowNs, nextTakesNs) = (0L, 0L);
        var press = (LinearPress)PressFactory.Create(Parse(Soft.Replace("slope_per_s = 1.4", "slope_per_s = 100")));
        Assert.Throws<InputException>(() => RealTimeFit.Check(press, Now));

        long Now()
        {
            (nowNs, nextTakesNs) = (nowNs + nextTakesNs, press.IsBroken ? 1 : 600_000);
            return nowNs;
        }
    }

    [Fact]
    public void Stalls_do_not_get_a_press_refused()
    {
        var (nowNs, looks) = (0L, 0);
        RealTimeFit.Check(PressFactory.Create(Parse(Soft)), () => nowNs += ++looks <= 6 ? 3_000_000_000 : 100_000);
        Assert.Equal(8, looks);
    }

    private static RigConfig Parse(string text) => RigConfig.Parse(text, "press.toml");

    private static double[] Hold(IPress press, RigConfig config, int cycles)
    {
        double gain = config.Control.GainOn(config.Specimen)!.Value.Left;
        double[] deviations = new double[cycles];
        for (int n = 0; n < cycles; n++)
        {
            deviations[n] = press.StressMpa.Left - 70;
            press.Advance(gain * (Ends.Both(70) - press.StressMpa));
        }

        return deviations;
    }
}
