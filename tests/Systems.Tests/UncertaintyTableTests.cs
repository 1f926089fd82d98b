using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Setup;

namespace Stressloop.Systems.Tests;

public sealed class UncertaintyTableTests
{
    private const string Field = "std_per_s = 0.1, correlation_mm = 300";

    [Theory]
    [InlineData(Field + ", terms = 30, degree = 30", "", "uncertainty.degree", "too large for memory")]
    [InlineData(Field + ", terms = 9, degree = 6", "cells = 100000", "simulation.cells", "too large for memory")]
    [InlineData(Field + ", kernel = 'matern'", "", "uncertainty.smoothness", "is missing")]
    [InlineData(Field + ", smoothness = 2", "", "uncertainty.smoothness", "belongs to")]
    [InlineData(Field + ", gamma_shape = 2", "", "uncertainty.gamma_shape", "belongs to")]
    [InlineData("std_per_s = 0.1", "", "uncertainty.correlation_mm", "is missing")]
    [InlineData("correlation_mm = 300", "", "uncertainty.std_per_s", "is missing")]
    [InlineData("flow_stress_std_percent = 5, correlation_mm = 300", "", "uncertainty.flow_stress_std_percent", "std_per_s")]
    [InlineData(Field + ", measurements = [{ at_mm = 1001, slope_per_s = 1 }]", "", "uncertainty.measurements[1].at_mm", "0 to 1000")]
    [InlineData(
        Field + ", measurements = [{ at_mm = 5, slope_per_s = 1 }, { at_mm = 5, slope_per_s = 2 }]",
        "",
        "uncertainty.measurements[2]",
        "same place")]
    [InlineData("modulus_std_percent = 30, degree = 8", "", "uncertainty.modulus_std_percent", "negative modulus")]
    [InlineData(Field + ", modulus_std_percent = 3, terms = 8, degree = 4", "", "uncertainty.degree", "500 modes")]
    [InlineData(Field + ", terms = 1", "realization = [1, 1]", "simulation.realization", "lists 2 germs")]
    [InlineData(Field + ", distribution = 'uniform'", "realization = [2]", "simulation.realization", "1.732")]
    public void A_mistake_is_reported_at_its_key(string uncertainty, string simulation, string key, string advice)
    {
        var problem = Assert.Single(Assert.Throws<InputException>(() => Parse(uncertainty, simulation)).Problems);
        Assert.Equal(key, problem.Key);
        Assert.Contains(advice, problem.Message);
    }

    [Fact]
    public void The_germs_are_the_fields_then_the_moduluss_then_the_targets()
    {
        var specimen = RandomSpecimen.Of(
            Parse(Field + ", terms = 2, degree = 2, modulus_std_percent = 5, target_std_mpa = 3", "realization = [1]"));
        Assert.Equal([1, 0, 0, 0], specimen.Realization);
        Assert.Equal(15, specimen.Basis.Modes);
        Assert.Equal(110, specimen.BarAt([9, 9, 2, 9]).Segments[0].ModulusMpa, 1e-12);
        Assert.Equal(-3, specimen.TargetShiftMpa([9, 9, 9, -1]));
    }

    [Fact]
    public void An_uncertain_modulus_lowers_the_guaranteed_rate_to_that_of_its_softest_bar()
    {
        // The softest bar that degree 1 knows is one standard deviation down: c = 9000 mm/s, and kZ = 0.9/3 reflects 0.7/1.3.
        var theorem = BarTheorem.For(Parse("modulus_std_percent = 19, degree = 1", slope: 0));
        Assert.Equal(-2 * 9 * Math.Log(0.7 / 1.3), theorem.Judge(Ends.Both(0.5), null).Rate, 1e-3);
    }

    [Fact]
    public void An_end_without_a_ram_is_designed_no_gain()
    {
        var theorem = BarTheorem.For(Parse(Field, rest: "rig = { driven = 'right' }"));
        var kappa = theorem.Design(null);
        Assert.Equal(1, kappa.Left);
        Assert.True(theorem.Judge(kappa, null).Certified && theorem.Admits(kappa, null));
        Assert.False(theorem.Admits(new Ends(1, 0.9), null));
    }

    private static RigConfig Parse(string uncertainty, string simulation = "", double slope = 1.4, string rest = "") => RigConfig.Parse(
        FormattableString.Invariant($$"""
        format = 1
        specimen = { length_mm = 1000, area_mm2 = 100, modulus_mpa = 100, density_kg_m3 = 1e6 }
        material = { model = "linear", slope_per_s = {{slope}} }
        control = { target_stress_mpa = 70 }
        uncertainty = { {{uncertainty}} }
        simulation = { {{simulation}} }
        {{rest}}
        """),
        "bar.toml");
}
