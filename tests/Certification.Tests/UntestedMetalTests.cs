using Stressloop.Config;
using Stressloop.Design.Forming;
using Stressloop.Harness;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Certification.Tests;

public sealed class UntestedMetalTests
{
    [Theory]
    [InlineData(0.5, 0.3)]
    [InlineData(3, 2)]
    public void It_is_formed_to_its_strain_under_the_elastic_gain_and_the_ram_goes_back(double rate, double strength)
    {
        var config = RigConfig.Parse(
            UntestedAlloy.Text.With("rate_per_s = 0.5", FormattableString.Invariant($"rate_per_s = {rate}"))
                .With("[press.material]", FormattableString.Invariant($"[press]\nflow_stress_scale = {strength}\n[press.material]")),
            "rig.toml");
        var certificate = Certifier.ForRun(config);
        Assert.Empty(certificate.Reasons);
        Assert.Null(certificate.Plan.FeedForward);
        Assert.Equal([0], certificate.Plan.Schedule!.Fluidity);

        var press = FormingPressFactory.Create(config, []);
        Assert.True(StrokeSimulation.Run(ControlPlans.From(config, certificate.Plan), press, 10).Finished);

        Assert.Equal(0.3, press.Strain, 0.005);
        Assert.Equal(0, press.PositionMm.Left, 0.03);
    }

    [Theory]
    [InlineData("\"strain_rate\", rate_per_s = 0.5", "\"hold\", stress_mpa = 60", "material")]
    [InlineData("[limits]\nstress_mpa = 400\nvelocity_mm_s = 50\nacceleration_mm_s2 = 5000\nstroke_mm = 12", "", "limits")]
    [InlineData("diameter_mm = 10", "diameter_mm = 10\narea_mm2 = 78", "specimen.diameter_mm")]
    [InlineData("diameter_mm = 10", "width_mm = 10", "specimen.thickness_mm")]
    [InlineData("diameter_mm = 10", "", "specimen.area_mm2")]
    [InlineData("return_to_mm = 0", "return_to_mm = 0, retract_mm = 1", "recipe.steps[4].return_to_mm")]
    public void What_cannot_be_left_out_or_given_twice_is_named(string old, string replacement, string key) =>
        Assert.Contains(
            key, Assert.Throws<InputException>(() => RigConfig.Parse(UntestedAlloy.Text.With(old, replacement), "rig.toml")).Problems.Select(p => p.Key));

    [Theory]
    [InlineData("until_strain = 2.9", null)]
    [InlineData("until_time_s = 6.6", "step 3 (strain rate) goes past a strain of 2.95")]
    public void A_stroke_that_goes_further_than_the_design_follows_it_is_refused(string end, string? reason)
    {
        string text = UntestedAlloy.Text.With("until_strain = 0.3", end).With("stroke_mm = 12", "stroke_mm = 25");

        var refusals = new StrokeDemand(FormingDesign.ProblemOf(RigConfig.Parse(text, "rig.toml")), 1).Refusals();

        if (reason is null)
            Assert.Empty(refusals);
        else
            Assert.Contains(reason, Assert.Single(refusals));
    }

    [Fact]
    public void A_target_is_needed_only_by_a_step_that_aims_at_it()
    {
        var noTarget = (@"^target_stress_mpa[^\n]*", "");
        Assert.Equal("control.target_stress_mpa", Assert.Throws<InputException>(() => HotSteel.With(noTarget)).Problems.Single().Key);
        Assert.Equal(61, HotSteel.With(noTarget, ("do = \"ramp\"", "do = \"ramp\"\nstress_mpa = 61")).Control.TargetStressMpa);
    }
}
