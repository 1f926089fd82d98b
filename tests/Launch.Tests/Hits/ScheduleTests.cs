using MathNet.Numerics.Statistics;
using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Launch.Tests.Hits.Lab;
using static System.FormattableString;
using static Stressloop.Launch.Tests.Hits.FastPress;

namespace Stressloop.Launch.Tests.Hits;

public sealed class ScheduleTests
{
    private static readonly Lazy<StruckSpecimen> Example = new(() => new HitLab().Strike(Load("schedule")));

    [Fact]
    public void Each_pass_has_its_strain_rate_temperature_and_pause_although_the_specimen_expands()
    {
        var (struck, hits) = (Example.Value, Example.Value.Summary.Hits);
        Assert.True(struck.Summary.Valid, string.Join(' ', struck.Summary.Reasons));
        Assert.Equal([1150, 1150, 1050], hits.Select(hit => Math.Round(hit.TemperatureC!.Value / 5) * 5));
        Assert.Equal([null, 1, 4], hits.Select(hit => hit.PauseS is { } seconds ? Math.Round(seconds, 2) : (double?)null));
        Assert.Equal(0.75, struck.Strain, 0.01);
        Assert.Equal(struck.Strain, struck.Summary.PlasticStrain!.Value, struck.Summary.Uncertainty!.Strain);
        Assert.All(hits, hit => Assert.InRange(struck.RateErrors(hit.RateAskedPerS, hit.FromStrain, hit.ToStrain).RootMeanSquare(), 0, 4));
        Assert.Equal([false, true, false], hits.Select(hit => hit.SofteningPercent is not null));
    }

    [Fact]
    public void A_small_force_is_kept_while_the_specimen_grows()
    {
        var soak = Example.Value.Cycles.Zip(Example.Value.Truths).Where(each => each.First.Step == 2).Skip(200).ToList();
        Assert.All(soak, each => Assert.InRange(each.Second.LoadMpa, 1, 9));
        Assert.Equal(-2e-5 * 15 * 1100, soak[^1].First.PositionMm.Left - soak[0].First.PositionMm.Left, 0.02);
    }

    [Fact]
    public void The_quench_is_on_for_its_time_with_the_heating_off()
    {
        var quenched = Example.Value.Cycles.Where(cycle => cycle.Accessories[Accessory.Quench] is not null).ToList();
        Assert.InRange(quenched.Count, 999, 1002);
        Assert.All(quenched, cycle => Assert.Null(cycle.Accessories[Accessory.Furnace]));
        Assert.InRange(quenched[^1].TemperatureC!.Value, 20, 400);
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(3)]
    public void The_softening_is_that_which_the_metal_had(double halfTimeS)
    {
        const string Blow = """{ do = "hit", rate_per_s = 5, by_strain = 0.2, pause_s = 0.6 }, { do = "repeat", from_step = 3, times = 2 },""";
        var config = Untested((TheHit, Blow), ("scale = 1.04", Invariant($"scale = 1\nrecovery_half_time_s = {halfTimeS}")));
        double Stress(double strain) => config.Press.Forming.Material!.Flow!.FlowStress(strain, 5);
        double real = 100 * (Stress(0.2) - Stress((0.2 * Math.Pow(2, -0.6 / halfTimeS)) + 0.02)) / (Stress(0.2) - Stress(0.02));

        Assert.Equal(real, new HitLab().Strike(config).Summary.Hits[1].SofteningPercent!.Value, 5.0);
    }

    [Theory]
    [InlineData(2, 0.2, 4, 1000)]
    [InlineData(5, 0.2, 4, 0.1)]
    [InlineData(10, 0.2, 4, 1)]
    public void Many_passes_on_a_specimen_that_grows_short_and_stiff_are_valid(double rate, double strain, int times, double halfTimeS)
    {
        string passes = Invariant($$"""{ do = "hit", rate_per_s = {{rate}}, by_strain = {{strain}} }, { do = "repeat", from_step = 3, times = {{times}} },""");
        var struck = new HitLab().Strike(Hit((TheHit, passes), ("scale = 1.04", Invariant($"scale = 1.04\nrecovery_half_time_s = {halfTimeS}"))));

        Assert.True(struck.Summary.Valid, string.Join(' ', struck.Summary.Reasons));
        Assert.Equal(times * strain, struck.Strain, 0.002 * times);
    }

    [Fact]
    public void A_level_load_that_a_later_hit_passes_is_no_clipping()
    {
        const string Passes = """
            { do = "hit", rate_per_s = 2, by_strain = 0.1 }, { do = "repeat", from_step = 3, times = 8 }, { do = "hit", rate_per_s = 5, by_strain = 0.25 },
            """;
        var summary = new HitLab().Strike(Hit((TheHit, Passes), ("scale = 1.04", "scale = 1.04\nrecovery_half_time_s = 1"))).Summary;

        Assert.True(summary.Valid, string.Join(' ', summary.Reasons));
    }

    [Fact]
    public void A_pause_that_a_slow_furnace_has_stretched_is_not_valid()
    {
        var summary = new HitLab().Strike(Load("schedule", ("furnace_lag_s = 0.3", "furnace_lag_s = 1.5"))).Summary;
        Assert.Contains(summary.Reasons, reason => reason.Contains("where 4 s was asked for", StringComparison.Ordinal));
    }

    [Fact]
    public void A_specimen_that_expands_against_rams_at_rest_is_not_valid()
    {
        var summary = new HitLab().Strike(Load("schedule", (", force_kn = 0.3", ""), ("furnace_lag_s = 0.3", "furnace_lag_s = 0.3\nstart_c = 900"))).Summary;
        Assert.Contains(summary.Reasons, reason => reason.Contains("expanded against", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(1020, 80)]
    [InlineData(1190, 48)]
    public void A_hold_at_another_temperature_than_the_materials_keeps_its_stress(int celsius, int stressMpa)
    {
        string steps = $$"""
            { do = "soak", temperature_c = {{celsius}}, time_s = 0.2 }, { do = "approach", velocity_mm_s = 5, until_position_mm = 2 }, { do = "touch" },
            { do = "ramp", stress_mpa = {{stressMpa}}, time_s = 1 }, { do = "hold", until_strain = 0.5 },
            """;
        const string Before = "{ do = \"approach\", velocity_mm_s = 5, until_position_mm = 2 },\n  { do = \"touch\" },\n  " + TheHit;
        var summary = new HitLab().Strike(Hit(AnyRate, (Before, steps), ("scale = 1.04", "scale = 1.04\nheat = { furnace_lag_s = 0.1 }"))).Summary;

        Assert.True(summary.Valid, string.Join(' ', summary.Reasons));
        Assert.Equal(celsius, summary.TemperatureAskedC);
        Assert.InRange(summary.MainStep()!.StressErrorPercent!.Value, 0, 0.5);
    }

    [Theory]
    [InlineData("temperature_c = 1050", "temperature_c = 900", "[material] covers 1000 to 1200 °C")]
    [InlineData("""{ do = "soak", temperature_c = 1050, rate_k_s = 100, time_s = 0.5 }""", """{ do = "quench", time_s = 1 }""", "with the heating off")]
    [InlineData("time_s = 0.5", "time_s = 0.5, force_kn = 0.3", "put a step with `do = \"touch\"` before it")]
    public void A_schedule_that_cannot_be_is_named_in_the_config(string old, string changed, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Load("schedule", (old, changed))).Message, StringComparison.Ordinal);
}
