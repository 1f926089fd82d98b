using Stressloop.Config;
using Stressloop.Harness;
using Stressloop.Support;

namespace Stressloop.Setup.Tests;

public sealed class SpecimenOrderTests
{
    private static readonly RigConfig Base = RigConfig.Parse(UntestedAlloy.Text, "rig.toml");

    [Fact]
    public void A_taller_specimen_is_met_sooner_and_a_thicker_one_gets_no_more_force()
    {
        var next = SpecimenOrder.Apply(Base, new SpecimenOrder().With("length_mm", 15.5).With("area_mm2", 2 * Base.Specimen.AreaMm2).ToToml());

        Assert.Equal((0.7, 0.6, 200), (next.Recipe!.GapMm, next.Recipe.Steps![0].UntilPositionMm, next.Limits.StressMpa));
        Assert.Null(next.Label.Id);
        Assert.Equal(400, SpecimenOrder.Apply(Base, "specimen = { width_mm = 10, thickness_mm = 2 }").Limits.StressMpa);
    }

    [Fact]
    public void Rate_strain_and_temperature_reach_the_recipe_and_the_simulated_metal()
    {
        const string Id = "=\"a\"\\\n[limits] ../ü";
        var order = new SpecimenOrder().With("rate_per_s", 0.1).With("until_strain", 0.5).With("temperature_c", 1000.0).With("id", Id);
        var next = SpecimenOrder.Apply(Base, order.ToToml());

        Assert.Equal((0.1, 0.5, 1000, Id), (next.Recipe!.Steps![2].StrainRatePerS, next.Recipe.Steps[2].UntilStrain, next.Label.TemperatureC, next.Label.Id));
        Assert.Equal(90, next.Press.Forming.Material!.Flow!.FlowStress(0.1, 0.1), 1e-6);
    }

    [Theory]
    [InlineData("hot-steel")]
    [InlineData("hot-steel-profile")]
    [InlineData("hot-steel-tension")]
    public void An_empty_order_changes_nothing(string name)
    {
        var config = RigConfig.Load(Repo.PathOf($"config/{name}.toml"));
        var next = SpecimenOrder.Apply(config, "");

        Assert.Equivalent(config.Recipe, next.Recipe, strict: true);
        Assert.Equal((config.Limits, config.Control, config.Rig), (next.Limits, next.Control, next.Rig));
        Assert.Equal(config.Material.Flow!.FlowStress(0.3, 1), next.Material.Flow!.FlowStress(0.3, 1));
    }

    [Theory]
    [InlineData("limits.stress_mpa = 900", "limits: cannot change")]
    [InlineData("control.period_us = 500", "only `target_stress_mpa`")]
    [InlineData("specimen = 3", "is no table")]
    [InlineData("specimen.length_mm = 30", "recipe.gap_mm")]
    [InlineData("specimen.length_mm = 1,5", "the specimen:1")]
    [InlineData("specimen.lenght_mm = 15", "length_mm")]
    [InlineData("specimen.temperature_c = 900", "the data cover")]
    public void What_a_specimen_cannot_be_is_refused(string order, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => SpecimenOrder.Apply(Base, order)).Message, StringComparison.Ordinal);
}
