using Stressloop.Config;
using Stressloop.Controller.Law;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Harness;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Certification.Tests;

public sealed class RecipeConfigTests
{
    private const string LinearSteel = """
        format = 1
        specimen = { length_mm = 15, area_mm2 = 78.54, modulus_mpa = 100000, density_kg_m3 = 7600 }
        material = { model = "linear", slope_per_s = -500 }
        control = { target_stress_mpa = 70, gain_mm_s_per_mpa = [0.05, 0], integral_gain_mm_s2_per_mpa = 3 }
        rig = { driven = "left", delay_cycles = 1, actuator_lag_ms = 3, frame_stiffness_kn_mm = 400, frame_damping_kn_s_m = 20 }

        """;

    [Fact]
    public void A_metal_without_a_recipe_is_touched_loaded_held_unloaded_and_let_go()
    {
        var config = HotSteel.WithRecipe("");
        var design = FormingDesign.For(config);

        Assert.Equal([StepKind.Touch, StepKind.Ramp, StepKind.Hold, StepKind.Unload, StepKind.Retract], design.Plan.Recipe!.Steps.Select(step => step.Kind));
        Assert.Equal((true, 3.25), (design.Plan.Recipe.TrueStress, design.Plan.Recipe.ContactMpa));
        Assert.Empty(design.Reasons);
        Assert.Equal(0.5, design.Figures.Tests!.Strokes[0].Strain, 0.02);
    }

    [Fact]
    public void A_hold_without_a_stress_keeps_what_the_step_before_it_reached()
    {
        var steps = RecipePlanner.For(HotSteel.WithRecipe("""
            [recipe]
            steps = [
              { do = "touch" }, { do = "hold", until_time_s = 1 },
              { do = "ramp", stress_mpa = 50, time_s = 1 }, { do = "hold", until_time_s = 1 },
              { do = "profile", points = [[0, 50], [2, 70]] }, { do = "hold", until_time_s = 1 },
              { do = "profile", points = [[0, 70], [2, 50]], until_time_s = 1 }, { do = "hold", until_time_s = 1 },
              { do = "unload" }, { do = "hold", until_time_s = 1 },
            ]
            """))!.Steps;

        Assert.Equal([65, 50, 70, 60, 65], steps.Where(step => step.Kind == StepKind.Hold).Select(step => step.StressMpa!.At(0)));
        Assert.Equal(2, steps[4].Until.TimeS);
    }

    [Theory]
    [InlineData("""{ do = "ramp", time_s = 1 }""", "steps[1]: may begin with the ram clear")]
    [InlineData("""{ do = "approach", velocity_mm_s = 5, until_position_mm = 1 }, { do = "ramp", time_s = 1 }""", "steps[2]: may begin")]
    [InlineData("""{ do = "touch" }, { do = "unload", retract_mm = 1 }, { do = "ramp", time_s = 1 }""", "steps[3]: may begin")]
    [InlineData("""{ do = "touch" }, { do = "hold" }""", "steps[2]: never ends")]
    [InlineData("""{ do = "touch" }, { do = "ramp" }""", "time_s: is missing; add `time_s = 1` or `rate_mpa_s = 60`")]
    [InlineData("""{ do = "touch" }, { do = "ramp", time_s = 1, rate_mpa_s = 5 }""", "rate_mpa_s: says the same as `time_s`")]
    [InlineData("""{ do = "touch" }, { do = "profile", points = [[0, 5], [0, 6]] }""", "point 2: the time 0 s does not rise")]
    [InlineData("""{ do = "touch" }, { do = "profile", file = "nowhere.csv" }""", "nowhere.csv: no such file")]
    [InlineData("""{ do = "tuoch" }""", "nearest: \"touch\"")]
    public void A_recipe_that_makes_no_sense_is_named_with_its_step(string steps, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => HotSteel.WithRecipe($"[recipe]\nsteps = [{steps}]"))
            .Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("density_kg_m3 = 1e9", "without waves")]
    [InlineData(
        "density_kg_m3 = 7600\nsteps = [{ length_mm = 5, area_mm2 = 9, modulus_mpa = 1e5, density_kg_m3 = 7600 }]", "no common strain")]
    public void A_specimen_that_the_forming_press_cannot_model_is_refused(string line, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => HotSteel.With(("^density_kg_m3 = 7600", line))).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("""recipe = { steps = [{ do = "touch" }] }""")]
    [InlineData("""recipe = { steps = [{ do = "hold", until_strain = 0.1 }] }""")]
    [InlineData("""recipe = { stress = "true", steps = [{ do = "hold" }] }""")]
    public void A_linear_material_has_no_strain_and_no_contact(string recipe) => Assert.Contains(
        "needs a metal", Assert.Throws<InputException>(() => RigConfig.Parse(LinearSteel + recipe, "rig.toml"))
            .Message, StringComparison.Ordinal);

    [Fact]
    public void A_linear_material_follows_a_profile_and_then_holds_for_good()
    {
        var config = RigConfig.Parse(LinearSteel + """recipe = { steps = [{ do = "profile", points = [[0, 70], [1, 80]] }, { do = "hold" }] }""", "rig.toml");
        var certificate = Certifier.ForRun(config);
        var (law, press, command) = (new ControlLaw(certificate.Plan), PressFactory.CreateSpecimen(config), Ends.Zero);
        law.Start(new RigReading(press.StressMpa, press.PositionMm, true, true, 0));

        double[] stress = [.. Enumerable.Range(0, 2000).Select(_ =>
        {
            press.Advance(command = law.Step(new RigReading(press.StressMpa, press.PositionMm, true, true, 0), 1e-3, command));
            return press.StressMpa.Left;
        })];

        Assert.True(certificate.Certified);
        Assert.Equal(75, stress[500], 0.4);
        Assert.Equal(80, stress[^1], 1e-3);
        Assert.False(law.Finished);
    }

    [Fact]
    public void The_press_table_and_the_germs_change_the_simulated_specimen_but_not_the_design()
    {
        var changed = HotSteel.With((@"^# \[press\].*", "[press]\nflow_stress_scale = 1.1\ngap_mm = 1.2"));

        Assert.Equal(1.1, Load(changed, [], 1.2) / Load(HotSteel.Config, [], 2.2), 0.003);
        Assert.Equal(1.086, Load(HotSteel.Config, [2], 2.2) / Load(HotSteel.Config, [], 2.2), 0.003);
        Assert.Equal([1.0], FormingDesign.ProblemOf(changed).Billet.Strength);
        Assert.Equal(2.2, FormingDesign.ProblemOf(changed).Billet.GapMm);

        static double Load(RigConfig config, double[] germs, double gapMm)
        {
            var press = PressFactory.CreateSpecimen(config, germs);
            while (press.PositionMm.Left < gapMm + 3)
                press.Advance(new Ends(5, 0));
            return press.StressMpa.Left;
        }
    }
}
