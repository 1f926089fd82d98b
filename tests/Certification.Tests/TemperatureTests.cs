using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Harness;
using Stressloop.Recording;
using Stressloop.Setup;

namespace Stressloop.Certification.Tests;

public sealed class TemperatureTests
{
    private const string Steps = """
        { do = "soak", temperature_c = 1150, rate_k_s = 200, time_s = 0.5, max_wait_s = 3 },
        { do = "soak", rate_k_s = 50, time_s = 1 },
        { do = "approach", velocity_mm_s = 5, until_position_mm = 2 },
        { do = "touch" },
        { do = "ramp", time_s = 1 },
        { do = "hold", until_strain = 0.5 },
        { do = "unload" },
        """;

    private static readonly Lazy<LawPlan> Law = new(() => RecipeRun.Certified(Heated()));

    private static RigConfig Heated(string heat = "", string temperature = "") => HotSteel.WithRecipe($"""
        [recipe]
        contact_stress_mpa = 3
        gap_mm = 2.2
        steps = [{Steps}]
        [temperature]
        {temperature}
        [press.heat]
        furnace_lag_s = 0.5
        {heat}
        """);

    [Fact]
    public void A_soak_ramps_the_furnace_and_ends_after_its_time_in_the_band()
    {
        var run = new RecipeRun(Heated(), law: Law.Value).Sound();

        var (up, down) = (run.In(0), run.In(1));
        Assert.Equal(20 + (200 * 3), up[3000].Cycle.Accessories[Accessory.Furnace]!.Value, 2.0);
        Assert.Equal(1150 - 25, down[500].Cycle.Accessories[Accessory.Furnace]!.Value, 0.2);
        Assert.InRange(up.Count(moment => moment.Cycle.TemperatureC >= 1140), 500, 560);
        Assert.All(down.TakeLast(1000), moment => Assert.InRange(moment.Cycle.TemperatureC!.Value, 1090, 1110));
        Assert.Equal(0, down[^1].RamMm, 1e-9);
        Assert.InRange(run.In(5).Max(moment => moment.Cycle.TemperatureC!.Value), 1101, 1110);
    }

    [Fact]
    public void A_heated_stroke_replays_bit_for_bit_from_its_saved_plan()
    {
        var run = new RecipeRun(Heated(), law: Law.Value);

        var cycle = new ControlCycle(SavedJson.Read<ControlPlan>(SavedJson.Write(run.Plan)));

        Assert.All(run.Moments, moment => Assert.Equal(moment.Cycle.Command, cycle.Step(moment.Cycle.Input)));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(-300.0)]
    [InlineData(25.0)]
    [InlineData(null)]
    public void A_broken_thermocouple_switches_the_heating_off_in_that_cycle_and_trips_if_it_stays_broken(double? reads)
    {
        var run = new RecipeRun(Heated(), (timeS, reading) => timeS >= 4 ? reading with { TemperatureC = reads } : reading, Law.Value);

        Assert.Equal((Fault.Thermocouple, 4500), (run.Last.Fault, run.Last.Index));
        Assert.NotNull(run.Moments[3999].Cycle.Accessories[Accessory.Furnace]);
        Assert.All(run.Moments[4000..], moment => Assert.Null(moment.Cycle.Accessories[Accessory.Furnace]));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(3000.0)]
    public void One_bad_sample_switches_the_heating_off_for_its_cycle_and_the_soak_goes_on(double reads)
    {
        var healthy = new RecipeRun(Heated(), law: Law.Value);
        var run = new RecipeRun(Heated(), (timeS, reading) => Math.Round(timeS, 4) == 4 ? reading with { TemperatureC = reads } : reading, Law.Value).Sound();

        Assert.Equal([false, true, false], run.Moments[3999..4002].Select(moment => moment.Cycle.Accessories[Accessory.Furnace] is null));
        Assert.Equal(healthy.Last.TimeS, run.Last.TimeS, 0.02);
    }

    [Fact]
    public void The_simulated_thermocouple_can_break() =>
        Assert.Equal(Fault.Thermocouple, new RecipeRun(Heated("thermocouple_breaks_s = 1"), law: Law.Value).Last.Fault);

    [Theory]
    [InlineData(-30, 8.6, 8.7)]
    [InlineData(200, 4.5, 5.8)]
    public void A_second_thermocouple_that_stays_cold_or_gets_too_hot_trips(double offK, double fromS, double toS)
    {
        RigReading Second(double timeS, RigReading reading) =>
            reading with { Accessories = reading.Accessories.With(Accessory.Temperature2, reading.TemperatureC + offK) };

        var last = new RecipeRun(Heated(), Second, Law.Value).Last;

        Assert.Equal((Fault.Temperature, null), (last.Fault, last.Accessories[Accessory.Furnace]));
        Assert.InRange(last.TimeS, fromS, toS + 0.1);
    }

    [Fact]
    public void Cold_dies_spoil_the_result_or_trip()
    {
        const string Dies = "die_cooling_per_s = 0.05";

        var warned = new RecipeRun(Heated(Dies), law: Law.Value);
        var tripped = new RecipeRun(Heated(Dies, "outside_band = \"trip\""));

        Assert.Equal((true, Warnings.Temperature), (warned.Finished, warned.Last.Warnings));
        Assert.Equal(Fault.Temperature, tripped.Last.Fault);
        Assert.InRange(tripped.Last.TemperatureC!.Value, 1085, 1090);
    }

    [Fact]
    public void The_feed_forward_follows_the_measured_temperature()
    {
        var config = Heated("die_cooling_per_s = 0.08", "band_k = 45");
        var law = RecipeRun.Certified(config);
        double Error(LawPlan plan) => new RecipeRun(config, law: plan).In(5).Average(moment => Math.Abs(moment.TrueStressMpa - 65));

        Assert.InRange(Error(law) / Error(law with { Heat = law.Heat! with { FlowFactor = null } }), 0, 0.7);
    }

    [Fact]
    public void The_certificate_covers_the_band()
    {
        var config = Heated(temperature: "band_k = 30");
        double colder = config.Material.FlowAt!(1070).FlowStress(0.3, 0.5) / config.Material.Flow!.FlowStress(0.3, 0.5);

        double widened = FormingDesign.ProblemOf(config).Strengths.Max() / FormingDesign.ProblemOf(HotSteel.Config).Strengths.Max();

        Assert.InRange(widened, colder, colder + 0.03);
        Assert.InRange(colder, 1.05, 1.15);
    }
}
