using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Stressloop.Certification;
using Stressloop.Commissioning;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Design.Forming;
using Stressloop.Hal;
using Stressloop.Launch.Tests.Hits.Lab;
using Stressloop.Plant;
using Stressloop.Setup;
using Stressloop.Support;
using static System.FormattableString;
using static Stressloop.Launch.Tests.Hits.FastPress;

namespace Stressloop.Launch.Tests.Hits;

public sealed class HitTests
{
    [Theory]
    [InlineData(0.2, 0.3, 1.04, true)]
    [InlineData(2, 0.3, 0.9, true)]
    [InlineData(10, 0.8, 1.04, true)]
    [InlineData(20, 0.6, 0.9, true)]
    [InlineData(5, 0.25, 1.3, false)]
    [InlineData(15, 0.7, 0.6, false)]
    public void A_hit_keeps_its_rate_and_ends_on_its_strain_with_the_truth_inside_its_bounds(double rate, double strain, double strength, bool isKnown)
    {
        (string, string)[] edits = [AnyRate, (TheHit, HitAt(rate, strain)), ("scale = 1.04", Invariant($"scale = {strength}"))];
        var struck = new HitLab().Strike(isKnown ? Hit(edits) : Untested(edits));

        Assert.True(struck.Summary.Valid, string.Join(' ', struck.Summary.Reasons));
        Assert.InRange(struck.RateErrors(rate, 0, strain).MaximumAbsolute(), 0, 7);
        Assert.Equal(strain, struck.Strain, 0.008);
        Assert.Equal(struck.Strain, struck.Summary.PlasticStrain!.Value, struck.Summary.Uncertainty!.Strain);
        Assert.InRange(struck.WorstStressPercent(), 0, struck.Summary.Uncertainty.FlowStressPercent!.Value);
    }

    [Theory]
    [InlineData("strain_rate", 0.1, 0.3)]
    [InlineData("strain_rate", 1, 0.5)]
    [InlineData("hit", 10, 0.5)]
    public void A_rehearsal_on_the_stand_in_is_valid(string step, double rate, double strain)
    {
        string path = Repo.PathOf("config/lab/alloy.toml");
        string text = File.ReadAllText(path).Split("# The metal in the simulated press")[0]
            .Replace("\"strain_rate\", rate_per_s = 0.5, until_strain = 0.5", Invariant($"'{step}', rate_per_s = {rate}, until_strain = {strain}"));

        var summary = new HitLab().Strike(RigConfig.Parse(text, path)).Summary;

        Assert.True(summary.Valid, string.Join(' ', summary.Reasons));
        Assert.Equal(strain, summary.PlasticStrain!.Value, 0.01);
    }

    [Fact]
    public void The_proof_stress_is_that_of_the_full_rate()
    {
        var config = Hit();
        double rightMpa = 1.04 * config.Material.Flow!.FlowStress(0.002, 10);
        Assert.Equal(rightMpa, new HitLab().Strike(config).Summary.ProofStressMpa!.Value, 0.1 * rightMpa);
    }

    [Fact]
    public void The_tool_is_weighed_in_free_air_and_its_inertia_taken_out()
    {
        var struck = new HitLab().Strike(Hit(AnyRate, (TheHit, HitAt(20, 0.5)), ("scale = 1.04", "scale = 1.04\ntool_mass_kg = 12")));
        string correction = Assert.Single(struck.Summary.Corrections, text => text.Contains("inertia", StringComparison.Ordinal));
        Assert.Equal(12, double.Parse(correction.Split(' ')[3], null), 2.0);
        Assert.InRange(struck.WorstStressPercent(), 0, struck.Summary.Uncertainty!.FlowStressPercent!.Value);
    }

    [Theory]
    [InlineData(-0.2)]
    [InlineData(0.45)]
    public void A_position_that_is_read_out_of_step_moves_neither_the_end_nor_the_curve(double lagMs)
    {
        var config = Hit();
        StruckSpecimen Lagging(double ms) => new HitLab().Strike(config with
        {
            Rig = config.Rig! with { Model = config.Rig.Model with { PositionLagMs = config.Rig.Model.PositionLagMs + ms } },
            Press = config.Press with { Model = config.Press.Model! with { PositionLagMs = ms } },
        });
        var (prompt, lagging) = (Lagging(0), Lagging(lagMs));

        Assert.True(lagging.Summary.Valid, string.Join(' ', lagging.Summary.Reasons));
        Assert.Equal(prompt.Strain, lagging.Strain, 0.001);
        Assert.Equal(prompt.Summary.PlasticStrain!.Value - prompt.Strain, lagging.Summary.PlasticStrain!.Value - lagging.Strain, 0.0015);
    }

    [Fact]
    public void The_end_does_not_depend_on_where_in_a_cycle_the_turn_falls()
    {
        // A cycle adds 0.02 of strain.
        double[] errors = [.. Generate.LinearSpaced(4, 0.6, 0.615).Select(to => new HitLab().Strike(Hit(AnyRate, (TheHit, HitAt(20, to)))).Strain - to)];

        Assert.InRange(errors.Max() - errors.Min(), 0, 0.0005);
        Assert.InRange(errors.MaximumAbsolute(), 0, 0.0015);
    }

    [Fact]
    public void A_spike_of_the_load_on_the_way_to_the_run_up_is_no_part_of_the_curve()
    {
        bool hasSpiked = false;
        var struck = new HitLab().Strike(Hit(), (last, _, input) => hasSpiked != (hasSpiked |= last is { Step: 2, PositionMm.Left: < 1.4 })
            ? input with { Reading = input.Reading with { StressMpa = Ends.Both(4) } }
            : input);

        Assert.True(hasSpiked && struck.Summary.Valid, string.Join(' ', struck.Summary.Reasons));
        Assert.DoesNotContain(struck.Evaluation.Curve, point => point.PlasticStrain < -0.002);
    }

    [Fact]
    public void A_specimen_that_is_gone_after_the_touch_trips_within_a_few_millimetres()
    {
        var struck = new HitLab().Strike(Hit(), (last, press, input) =>
        {
            if (last is { Step: 2, PositionMm.Left: < 1 })
                press.Fracture();
            return input;
        });
        Assert.Equal(Fault.NoContact, struck.Fault);
        Assert.InRange(struck.Cycles.Max(cycle => cycle.PositionMm.Left), 2.2, 5);
    }

    [Fact]
    public void An_encoder_that_stands_still_in_a_hit_trips_before_the_specimen_is_crushed()
    {
        var struck = new HitLab().Strike(Hit(), (_, _, input) => input with
        {
            Reading = input.Reading with { PositionMm = new Ends(Math.Min(5, input.Reading.PositionMm.Left), 0) },
        });
        Assert.Equal((Fault.FollowingError, false), (struck.Fault, struck.Summary.Valid));
        Assert.InRange(struck.Strain, 0.2, 0.5);
    }

    [Theory]
    [InlineData(0.97)]
    [InlineData(1.04)]
    public void An_encoder_that_slips_in_a_hit_is_found_on_the_way_back(double counted)
    {
        double? fromMm = null;
        var struck = new HitLab().Strike(Hit(), (last, _, input) => (fromMm ??= last.Strain > 0.1 ? input.Reading.PositionMm.Left : null) is not { } mm ? input
            : input with { Reading = input.Reading with { PositionMm = new Ends(double.Lerp(mm, input.Reading.PositionMm.Left, counted), 0) } });

        Assert.Contains("it slips", string.Join(' ', struck.Summary.Reasons), StringComparison.Ordinal);
        Assert.Equal(struck.Strain, struck.Summary.PlasticStrain!.Value, struck.Summary.Uncertainty!.Strain);
    }

    [Fact]
    public void A_valve_at_its_limit_trips_before_its_own_loop_can_drive_on_past_the_end()
    {
        var config = Hit(NoStallForce);
        var drive = config.RigAsDeployed.Drive! with { PositionLoopPerS = 60, VelocityGain = Ends.Both(1), NullMmS = default, DeadBandMmS = default };
        var looped = config.RigAsDeployed with { Drive = drive };
        StruckSpecimen Stalling(double kn) => new HitLab().Strike(config with
        {
            Rig = config.Rig! with { Model = looped },
            Press = config.Press with { Model = looped, Nonlinearities = new Nonlinearities(StallForceKn: kn) },
        });

        Assert.Equal((Fault.None, Fault.FollowingError), (Stalling(100).Fault, Stalling(15).Fault));
        Assert.InRange(Stalling(15).Strain, 0, 0.8);
    }

    [Fact]
    public void The_gate_keeps_a_specimen_that_is_too_hard_from_the_stress_limit()
    {
        const string Limits = "[limits]\nstress_mpa = 400\nvelocity_mm_s = 1200\nacceleration_mm_s2 = 1e6\nstroke_mm = 25\n[recipe]";
        var struck = new HitLab().Strike(Hit(("scale = 1.04", "scale = 2.2"), ("[recipe]", Limits)));
        Assert.False(struck.Summary.Valid);
        Assert.InRange(struck.Truths.Max(truth => truth.LoadMpa), 300, 406);
    }

    [Theory]
    [InlineData("""{ do = "touch" },""", "", "put a step with `do = \"touch\"` before it")]
    [InlineData("gap_mm = 2.2", "gap_mm = 2.2\nloading = \"tension\"", "needs a run-up")]
    [InlineData("until_strain = 0.8", "until_strain = 0.8, pause_s = 1", "this is the first")]
    [InlineData("until_strain = 0.8", "until_strain = 0.8, by_strain = 1", "by_strain")]
    [InlineData(TheHit, TheHit + """{ do = "hold", stress_mpa = 50, until_time_s = 1 },""", "clear of the specimen")]
    [InlineData(TheHit, """{ do = "hit", rate_per_s = 1, by_strain = 0.02 }, { do = "repeat", from_step = 3, times = 31 },""", "more than 30 hits")]
    [InlineData("[recipe]", "[limits]\nstress_mpa = 400\nvelocity_mm_s = 1200\nacceleration_mm_s2 = 50\nstroke_mm = 25\n[recipe]", "to well over 375")]
    public void A_hit_that_cannot_be_is_named_in_the_config(string old, string changed, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Hit((old, changed))).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("""{ do = "hit", rate_per_s = 100, until_strain = 0.5 },""", "limits.velocity_mm_s")]
    [InlineData(TheHit + """{ do = "hit", rate_per_s = 10, until_strain = 0.5 },""", "step 4 (hit) begins at a strain of 0.8")]
    [InlineData(TheHit + """{ do = "hit", rate_per_s = 10, by_strain = 0.1, pause_s = 0.02 },""", "cannot follow the hit before in 0.02 s")]
    public void A_hit_that_the_press_cannot_make_is_refused(string steps, string reason) =>
        Assert.Contains(reason, string.Join(' ', FormingDesign.For(Hit((TheHit, steps))).Reasons), StringComparison.OrdinalIgnoreCase);

    [Fact]
    public void A_hit_that_the_gate_would_brake_is_refused_before_it_costs_a_specimen()
    {
        var config = Hit();
        var reasons = FormingDesign.For(config with { Limits = config.Limits with { StrokeMm = 11 } }).Reasons;
        Assert.Contains("step 3 (hit) is braked", Assert.Single(reasons), StringComparison.Ordinal);
    }

    [Fact]
    public void A_first_config_at_a_high_rate_has_a_hit_that_comes_out_valid()
    {
        string text = Hit().Text, tables = text[text.IndexOf("[material]", StringComparison.Ordinal)..text.IndexOf("[recipe]", StringComparison.Ordinal)];
        var (first, reasons) =
            new FirstStroke(new StarterConfig { MaterialTables = tables }, new StrokeWishes(null, null, null, null, RatePerS: 8, null, null)).Plan();
        var summary = new HitLab().Strike(RigConfig.Parse(first.ToToml(), "first.toml")).Summary;

        Assert.Empty(reasons.Concat(summary.Reasons));
        Assert.Equal(8, Assert.Single(summary.Hits).RateAskedPerS);
    }

    [Fact]
    public void What_a_hit_asks_of_the_press_is_worked_out_to_its_own_strain()
    {
        double strain = 0;
        IdealStroke.Follow(FormingDesign.ProblemOf(Hit()), strength: 1, now => strain = now.Flow.Strain);
        Assert.Equal(0.8, strain, 0.004);
    }

    [Fact]
    public void A_new_rate_cannot_take_over_in_mid_stroke()
    {
        static LawPlan PlanOf(RigConfig config) => FormingDesign.For(config).Plan;
        Assert.False(PlanOf(Hit((TheHit, HitAt(8, 0.8)))).CanReplace(PlanOf(Hit())));
    }

    private static string HitAt(double rate, double strain) => Invariant($$"""{ do = "hit", rate_per_s = {{rate}}, until_strain = {{strain}} },""");
}
