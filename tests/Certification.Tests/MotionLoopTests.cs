using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Harness;
using Stressloop.Setup;

namespace Stressloop.Certification.Tests;

public sealed class MotionLoopTests
{
    private const string Elastic = """{ do = "strain_rate", rate_per_s = 0.00025, until_stress_mpa = 300 }""";

    private static readonly string SoftFrame = ColdSteel.Rig.Replace("= 800", "= 100", StringComparison.Ordinal);

    /// <summary>The rig as it really is, with one more key.</summary>
    private static string Really(string key) => """
        [press.rig]
        driven = "left"
        delay_cycles = 1
        actuator_lag_ms = 3
        sensor_lag_ms = 0.2
        frame_stiffness_kn_mm = 800
        frame_damping_kn_s_m = 40

        """ + key;

    [Theory]
    [InlineData("")]
    [InlineData("[extensometer]\ngauge_length_mm = 10")]
    public void An_elastic_strain_rate_is_met_in_a_soft_frame(string sensor)
    {
        var run = new RecipeRun(ColdSteel.With(Elastic, SoftFrame + ColdSteel.Sensors + sensor)).Sound();

        var rates = run.In(1).Skip(500).Chunk(1000).SkipLast(1).Select(second => (second[^1].LengthMm - second[0].LengthMm) / 15 / 0.999).ToList();
        Assert.InRange(rates.Count, 4, 5);
        Assert.All(rates, rate => Assert.InRange(rate / 0.00025, 0.95, 1.05));
    }

    [Fact]
    public void A_resonance_that_the_period_hides_gets_a_low_gain_on_position_and_no_refusal()
    {
        const string Rig = """
            [rig]
            driven = "left"
            delay_tolerance_cycles = 1
            actuator_lag_ms = 2.7
            machine_stiffness_kn_mm = 408
            frame_damping_kn_s_m = 4
            drive_frequency_hz = 96
            drive_damping_ratio = 0.22
            drive_stiffness_kn_mm = 135
            ram_mass_kg = 266
            ram_damping_kn_s_m = 1.14
            ram_mass_tolerance_percent = 48
            [control]
            period_us = 5000

            """;
        string alloy = UntestedAlloy.Text;
        string text = alloy[..alloy.IndexOf("[rig]", StringComparison.Ordinal)] + Rig + alloy[alloy.IndexOf("[limits]", StringComparison.Ordinal)..];

        Assert.Empty(Certifier.ForRun(RigConfig.Parse(text, "rig.toml")).Reasons);
    }

    [Fact]
    public void A_gain_of_zero_leaves_the_loop_open_and_the_frame_takes_most_of_the_travel()
    {
        var config = ColdSteel.With(
            Elastic.Replace("stress_mpa = 300", "time_s = 2", StringComparison.Ordinal), SoftFrame + "[control]\nposition_gain_per_s = 0");

        var step = new RecipeRun(config).In(1);

        Assert.InRange((step[^1].LengthMm - step[0].LengthMm) / 15 / 2 / 0.00025, 0.1, 0.2);
        Assert.Contains(Certifier.ForRun(config).Notes, note => note.Contains("not controlled", StringComparison.Ordinal));
    }

    [Fact]
    public void A_frame_that_is_poorly_known_is_allowed_for_only_as_far_as_is_stable_and_the_certificate_says_so()
    {
        var certificate = Certifier.ForRun(ColdSteel.With(Elastic, SoftFrame.Replace("percent = 5", "percent = 30", StringComparison.Ordinal)));

        Assert.Empty(certificate.Reasons);
        double stiffest = 2 * 28.27 / 130e3, specimen = 15 / 210e3;
        Assert.InRange(certificate.Plan.StrainLoop!.FrameMmPerMpa, stiffest, stiffest + specimen);
        Assert.Contains(certificate.Notes, note => note.Contains("An extensometer removes that doubt", StringComparison.Ordinal));
    }

    [Fact]
    public void A_gain_without_its_margin_is_refused()
    {
        var design = FormingDesign.For(
            ColdSteel.With("""{ do = "speed", velocity_mm_s = 1, by_mm = 1 }""", ColdSteel.Rig + "[control]\nposition_gain_per_s = 400"));

        Assert.Contains("loop on position, with a gain of 400/s, fails", Assert.Single(design.Reasons), StringComparison.Ordinal);
    }

    [Fact]
    public void A_slow_drive_keeps_the_rate_and_one_with_a_null_error_keeps_the_length()
    {
        const string Steps = """{ do = "strain_rate", rate_per_s = 0.1, until_strain = 0.2 }, { do = "strain_rate", rate_per_s = 0, until_time_s = 4 }""";
        var config = ColdSteel.With(Steps, ColdSteel.Rig + ColdSteel.Sensors + Really("velocity_gain = [0.93, 1]\nnull_mm_s = [-0.02, 0]"));

        var run = new RecipeRun(config).Sound();

        Assert.InRange(0.1 / (1e-3 * run.In(1).Count(moment => moment.Strain is > 0.05 and < 0.15)), 0.099, 0.101);
        var held = run.In(2).Skip(100).Select(moment => moment.LengthMm).ToList();
        Assert.InRange(held.Max() - held.Min(), 0, 0.003);
    }

    [Fact]
    public void No_change_among_stress_position_and_strain_makes_the_command_jump()
    {
        var run = new RecipeRun(HotSteel.WithRecipe("""
            [recipe]
            contact_stress_mpa = 3
            steps = [
              { do = "touch" },
              { do = "strain_rate", rate_per_s = 0.3, by_strain = 0.1 },
              { do = "hold", stress_mpa = 65, by_strain = 0.1 },
              { do = "speed", velocity_mm_s = 2, by_mm = 1 },
              { do = "strain_rate", rate_per_s = 0.4, by_strain = 0.1 },
              { do = "speed", velocity_mm_s = 3, by_mm = 1 },
              { do = "hold", stress_mpa = 65, by_strain = 0.05 },
              { do = "strain_rate", rate_per_s = 0.2, by_strain = 0.05 },
            ]
            """)).Sound();

        for (int step = 1; step < 8; step++)
        {
            Assert.Equal(run.In(step - 1)[^1].Cycle.VelocityMmS.Left, run.In(step)[0].Cycle.VelocityMmS.Left, 1e-9);
            var commands = run.In(step).Take(100).Select(moment => moment.Cycle.VelocityMmS.Left).ToList();
            Assert.All(commands.Zip(commands.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, -0.35, 0.35));
        }
    }

    [Theory]
    [InlineData("sticks")]
    [InlineData("is reversed")]
    [InlineData("slips")]
    [InlineData("fails")]
    public void An_extensometer_that_cannot_be_believed_trips_before_the_ram_has_gone_far(string vice)
    {
        var config = ColdSteel.With("""{ do = "strain_rate", rate_per_s = 0.01, until_strain = 0.05 }""", ColdSteel.Rig + "[extensometer]");
        double lastMm = 0;
        RigReading Spoil(double timeS, RigReading reading)
        {
            double realMm = reading.ExtensionMm!.Value;
            lastMm = timeS < 1.5 ? realMm : lastMm;
            double wrongMm = vice switch { "sticks" => lastMm, "is reversed" => (2 * lastMm) - realMm, "slips" => realMm - 0.3, _ => double.NaN };
            return timeS < 1.5 ? reading : reading with { ExtensionMm = wrongMm };
        }

        var run = new RecipeRun(config, Spoil);

        Assert.Equal(Fault.Extensometer, run.Last.Fault);
        Assert.InRange(run.Moments[^1].RamMm - run.Moments[1500].RamMm, 0, 0.8);
    }

    [Fact]
    public void One_wild_position_does_not_move_a_hold()
    {
        var config = ColdSteel.With("""{ do = "ramp", stress_mpa = 200, time_s = 0.5 }, { do = "wait", time_s = 2 }""");

        var run = new RecipeRun(config, (timeS, reading) =>
            Math.Abs(timeS - 2) < 1e-4 ? reading with { PositionMm = reading.PositionMm - new Ends(0.09, 0) } : reading).Sound();

        Assert.Equal(run.Moments[1990].RamMm, run.Moments[^1].RamMm, 1e-5);
    }
}
