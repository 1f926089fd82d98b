using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Design.Forming;
using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Harness;
using Stressloop.Plant.Forming;
using Stressloop.Setup;
using Stressloop.Setup.Plans;
using Stressloop.Support;

namespace Stressloop.Certification.Tests;

public sealed class FormingDesignTests
{
    private const string Period = "^period_us = 1000";

    [Theory]
    [InlineData(0.9)]
    [InlineData(1.1)]
    public void The_example_holds_its_true_stress_on_steel_that_is_ten_per_cent_off(double scale)
    {
        var samples = new List<StrokeSample>();
        var outcome = Stroke(HotSteel.Design.Value.Plan, FormingDesign.ProblemOf(HotSteel.Config).Billet.Scaled(scale), samples.Add);

        double[] errors = [.. samples.Where(sample => sample.Step == 3).Select(sample => Math.Abs((sample.StressMpa / 65) - 1))];
        Assert.Empty(HotSteel.Design.Value.Reasons);
        Assert.True(outcome.Finished);
        Assert.InRange(outcome.RmsError, 1e-5, 0.005);
        Assert.InRange(outcome.PeakError, 1e-5, 0.02);
        Assert.Equal(errors.Max(), outcome.PeakError, 1e-9);
        Assert.Equal(0.8, outcome.Strain, 0.005);
        Assert.Equal([0, 1, 2, 3, 4, 5], samples.Select(sample => sample.Step).Distinct());
        Assert.Equal(0, outcome.Last.ReadingMpa, 1e-6);
    }

    [Theory]
    [InlineData("config/hot-steel-tension.toml", 0.25)]
    [InlineData("config/hot-steel-profile.toml", 0.64)]
    public void The_other_examples_are_certified(string path, double strain)
    {
        var design = FormingDesign.For(RigConfig.Load(Repo.PathOf(path)));

        Assert.Empty(design.Reasons);
        Assert.Equal(strain, design.Figures.Tests!.Strokes[0].Strain, 0.02);
        Assert.InRange(design.Figures.Tests.Strokes[0].RmsError, 1e-5, 0.01);
    }

    [Fact]
    public void Every_point_is_certified_flowing_and_elastic()
    {
        var figures = HotSteel.Design.Value.Figures;
        var points = figures.Schedule!.Points;

        Assert.Equal(0, points[0].SlopePerS);
        Assert.All(points, point => Assert.True(point.Flowing.Certified && point.Elastic.Certified && point.Elastic.GainMargin >= 2));
        Assert.True(points[^1].Gains.IntegralMmS2PerMpa > 3 * points[0].Gains.IntegralMmS2PerMpa);
        Assert.True(figures.Schedule.StatesBetween > 10 * points.Count);
    }

    // The certificate sees a linear bar with waves, and the press a nonlinear specimen without. They must agree on where stability ends.
    [Theory]
    [InlineData(0, 0.95, true)]
    [InlineData(0, 1.05, false)]
    [InlineData(1, 0.9, true)]
    [InlineData(1, 1.1, false)]
    public void The_frozen_loop_has_the_gain_margin_of_the_formed_specimen(double velocityMmS, double shareOfMargin, bool decays)
    {
        var problem = FormingDesign.ProblemOf(HotSteel.Config);
        FormingPress left = Formed(problem, velocityMmS), nudged = Formed(problem, velocityMmS);
        double rate = velocityMmS / (15 * Math.Exp(-left.Strain));
        double conductance = velocityMmS / (problem.Billet.Flow.RateSensitivity(left.Strain, rate) * left.LoadMpa);
        var loops = new ScheduleCertificate(problem, HotSteel.Design.Value.Figures.Range).Frozen(left.Strain, conductance);
        double gain = shareOfMargin * 0.1 * LoopCertificate.Judge(loops, new LoopGains(new Ends(0.1, 0))).GainMargin;

        nudged.Disturb(1e-3);
        double[] swings = [.. Enumerable.Range(0, 160).Select(_ =>
        {
            double difference = nudged.StressMpa.Left - left.StressMpa.Left;
            left.Advance(new Ends(velocityMmS, 0));
            nudged.Advance(new Ends(velocityMmS - (gain * difference), 0));
            return Math.Abs(difference);
        })];

        Assert.Equal(decays, swings[120..].Max() < swings[40..80].Max());
    }

    [Fact]
    public void A_gain_that_suits_the_flowing_metal_is_refused_for_the_elastic_state_and_stays_as_given()
    {
        var design =
            FormingDesign.For(HotSteel.With((Period, "period_us = 1000\ngain_mm_s_per_mpa = [0.3, 0]\nintegral_gain_mm_s2_per_mpa = 5")));

        Assert.Contains(
            "gain [0.3, 0] and the integral gain 5 fail while the metal is elastic", Assert.Single(design.Reasons), StringComparison.Ordinal);
        Assert.True(design.Figures.Schedule!.Points[^1].Flowing.Certified);
        Assert.All(design.Plan.Schedule!.Gains, gains => Assert.Equal(new Gains(new Ends(0.3, 0), 5), gains));
        Assert.True(design.Figures.Weakest()!.Worst.RatePerS < 0);
    }

    [Fact]
    public void A_given_gain_gets_an_integrator_designed_for_it_and_a_filter_lowers_the_designed_gains()
    {
        var given = FormingDesign.For(HotSteel.With((Period, "period_us = 1000\ngain_mm_s_per_mpa = [0.06, 0]")));
        var filtered = FormingDesign.For(HotSteel.With((Period, "period_us = 1000\nfilter_ms = 4"), ("^max_error_percent = 2", "")));

        Assert.Empty(given.Reasons.Concat(filtered.Reasons));
        Assert.All(
            given.Plan.Schedule!.Gains, gains => Assert.True(gains is { ProportionalMmSPerMpa.Left: 0.06, IntegralMmS2PerMpa: > 0 }));
        Assert.Equal(Math.Exp(-0.25), filtered.Plan.FilterMemory);
        Assert.True(
            filtered.Plan.Schedule!.Gains[^1].IntegralMmS2PerMpa < 0.6 * HotSteel.Design.Value.Plan.Schedule!.Gains[^1].IntegralMmS2PerMpa);
    }

    [Theory]
    [InlineData("^velocity_mm_s = 50", "velocity_mm_s = 7", @"14\.\d % softer, step \d \(\w+\) needs 8\.\d+ mm/s \(.* limits.velocity_mm_s is 7\.$")]
    [InlineData("^velocity_mm_s = 5$", "velocity_mm_s = 60", @"step 1 \(approach\) needs 60 mm/s; limits.velocity_mm_s is 50\.$")]
    [InlineData("^target_stress_mpa = 65", "target_stress_mpa = 130", @"mean specimen, step 3 \(ramp\) needs \d\d.* mm/s .* is 50\.$")]
    [InlineData("^stress_mpa = 180", "stress_mpa = 120", @"needs 144\.\d MPa engineering stress \(6\d.* limits.stress_mpa is 120\.$")]
    [InlineData("^stroke_mm = 12", "stroke_mm = 10", @"takes the ram to 10\.5\d? mm; limits.stroke_mm is 10\.$")]
    [InlineData("^until_strain = 0.8", "until_strain = 1.3", @"a strain of 1\.3\d*; the material is fitted up to 1.16\.$")]
    [InlineData(
        "^target_stress_mpa = 65", "target_stress_mpa = 45", @"a strain of 0\.\d+ is made outside the fitted 0.1 to 10/s, at 0\.01")]
    [InlineData("^target_stress_mpa = 65", "target_stress_mpa = 1", @"step 4 \(hold\) has not ended after 100 days")]
    [InlineData("^frame_damping_kn_s_m = 20", "", "Nothing damps the waves")]
    [InlineData("^max_error_percent = 2", "max_error_percent = 0.1", @"misses its stress by \d\.\d+ %; recipe.max_error_percent is 0.1\.$")]
    [InlineData(@"^\[recipe\]", "[safety]\nstress_range_mpa = 100\n[recipe]", @"simulated stroke of the mean specimen, the controller trips .* in step 4")]
    public void What_cannot_be_done_is_refused_before_the_run_with_the_numbers(string pattern, string replacement, string reason)
    {
        var design = FormingDesign.For(HotSteel.With((pattern, replacement)));

        Assert.False(design.Certified);
        Assert.Matches($"(?m){reason}", string.Join('\n', design.Reasons));
    }

    [Fact]
    public void Rates_outside_the_fit_can_be_accepted_knowingly()
    {
        var config =
            HotSteel.With(("^target_stress_mpa = 65", "target_stress_mpa = 55"), (@"^\[recipe\]", "[recipe]\nrate_extrapolation = 5"));
        Assert.Empty(new StrokeDemand(FormingDesign.ProblemOf(config), 1).Refusals());
        Assert.Single(new StrokeDemand(FormingDesign.ProblemOf(config) with { RateExtrapolation = 1 }, 1).Refusals());
    }

    [Fact]
    public void A_specimen_that_breaks_trips_the_controller_at_once()
    {
        var billet = FormingDesign.ProblemOf(HotSteel.Config).Billet with { FractureStrain = 0.4 };
        var samples = new List<StrokeSample>();

        Assert.Equal(Fault.LoadLost, Stroke(HotSteel.Design.Value.Plan, billet, samples.Add).Fault);
        Assert.InRange(samples.Count(sample => sample is { Step: 3, StressMpa: 0 }), 1, 4);
    }

    [Fact]
    public void A_touch_that_finds_no_specimen_trips_a_millimetre_past_where_it_should_be()
    {
        var press =
            new FormingPress(FormingDesign.ProblemOf(HotSteel.Config).Billet with { GapMm = 100 }, HotSteel.Config.RigAsDeployed, 1e-3);

        Assert.Equal(
            Fault.NoContact, StrokeSimulation.Run(ControlPlans.From(HotSteel.Config, HotSteel.Design.Value.Plan), press, 30).Fault);
        Assert.Equal(3.2, press.PositionMm.Left, 0.05);
    }

    [Theory]
    [InlineData(2.1)]
    [InlineData(2.6)]
    public void A_specimen_that_is_a_little_off_its_place_is_formed_all_the_same(double gapMm)
    {
        var outcome = Stroke(HotSteel.Design.Value.Plan, FormingDesign.ProblemOf(HotSteel.Config).Billet with { GapMm = gapMm });

        Assert.True(outcome.Finished);
        Assert.Equal(0.81, outcome.Last.Strain, 0.015);
        Assert.InRange(outcome.PeakError, 0, 0.02);
    }

    [Fact]
    public void A_second_hit_goes_on_from_the_strain_of_the_first()
    {
        var config = HotSteel.WithRecipe("""
            [recipe]
            steps = [
              { do = "touch" }, { do = "strain_rate", rate_per_s = 0.5, until_strain = 0.3 }, { do = "unload", retract_mm = 0.3 },
              { do = "touch" }, { do = "strain_rate", rate_per_s = 0.3, until_stress_mpa = 60 }, { do = "hold", until_strain = 0.6 },
            ]
            """);

        var design = FormingDesign.For(config);

        Assert.Empty(design.Reasons);
        Assert.All(design.Figures.Tests!.Strokes, stroke => Assert.Equal(0.6, stroke.Strain, 0.01));
    }

    private static StrokeOutcome Stroke(LawPlan plan, Billet billet, Action<StrokeSample>? watch = null) =>
        StrokeSimulation.Run(
            ControlPlans.From(HotSteel.Config, plan), new FormingPress(billet, HotSteel.Config.RigAsDeployed, 1e-3), 30, watch);

    /// <summary>
    /// A specimen at a strain near 0.7 that flows at this velocity, or that rests under a load too small to make it flow.
    /// </summary>
    private static FormingPress Formed(FormingProblem problem, double velocityMmS)
    {
        var press = new FormingPress(problem.Billet, problem.Rig, problem.PeriodS);
        while (press.Strain < 0.7)
            press.Advance(new Ends(5, 0));
        while (velocityMmS == 0 && press.LoadMpa > 12)
            press.Advance(new Ends(-0.2, 0));
        for (int n = 0; n < 100; n++)
            press.Advance(new Ends(velocityMmS, 0));
        return press;
    }
}
