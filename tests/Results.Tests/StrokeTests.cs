using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Harness;
using Stressloop.Plant.Forming;
using Stressloop.Recording;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Results.Tests;

public sealed class StrokeTests
{
    [Fact]
    public void A_recording_with_a_step_that_its_recipe_lacks_is_refused()
    {
        var altered = VirtualLab.Prepare().Run().Recorded().Select(cycle => cycle with { Record = cycle.Record with { Step = 99 } });

        Assert.Throws<InputException>(() => Result(altered));
    }

    [Theory]
    [InlineData("0")]
    [InlineData("0.25")]
    public void The_curve_is_the_metals_own_behind_the_frame_and_the_dies(string friction)
    {
        string text = UntestedAlloy.Text.With("[rig]", $"die_friction = {friction}\n[rig]");
        var metal = RigConfig.Parse(text, "rig.toml").Press.Forming.Material!.Flow!;
        var run = VirtualLab.Prepare(text).Run();
        var (curve, summary) = Result(run.Recorded());

        var flowing = curve.Where(point => point.PlasticStrain is > 0.03 and < 0.29).ToList();
        Assert.InRange(flowing.Count, 450, 600);
        Assert.All(flowing, point => Assert.Equal(1, point.FlowStressMpa / metal.FlowStress(point.PlasticStrain, 0.5), 0.005));
        Assert.Equal(friction == "0" ? 1 : 1.086, flowing[^1].TrueStressMpa / flowing[^1].FlowStressMpa, 0.002);
        Assert.Equal(15 * Math.Exp(-((FormingPress)run.Rig.Press).Strain), summary.FinalLengthMm!.Value, 0.005);
        Assert.Equal(0.5, summary.MainStep()!.RateReachedPerS, 0.01);
        Assert.Equal(metal.FlowStress(0.002, 0.5), summary.ProofStressMpa!.Value, 4.0);
        Assert.Equal((true, StrokeEnd.Finished), (summary.Valid, summary.End));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void Contact_is_where_the_recorded_load_begins_even_if_the_controller_placed_it_late_or_a_spike_came_before(double spikeMpa)
    {
        var run = VirtualLab.Prepare().Run();

        // The search goes on until the metal has been formed, and the controller's strain begins only there.
        var cycles = run.Recorded().Select(cycle => cycle with
        {
            Record = cycle.Record switch
            {
                { Step: 0, PositionMm.Left: > 0.5 and < 0.52 } free => free with { RawStressMpa = Hal.Ends.Both(spikeMpa) },
                { Step: 2, Strain: < 0.02 } early => early with { Step = 1, Strain = 0 },
                var other => other with { Strain = Math.Max(0, other.Strain - 0.02) },
            },
        });

        Assert.Equal(15 * Math.Exp(-((FormingPress)run.Rig.Press).Strain), Result(cycles).Summary.FinalLengthMm!.Value, 0.005);
    }

    [Fact]
    public void A_stroke_that_ends_early_has_its_curve_so_far_and_says_why_it_is_not_valid()
    {
        var stopped = Result(VirtualLab.Prepare().PressAt(0.1, Buttons.Stop).Run().Recorded()).Summary;
        var broken = Result(VirtualLab.Prepare(UntestedAlloy.Text.With("[press.m", "[press]\nfracture_strain = 0.2\n[press.m")).Run().Recorded()).Summary;
        var killed = Result(VirtualLab.Prepare().Run().Recorded().TakeWhile(cycle => cycle.Record.Strain < 0.15)).Summary;

        Assert.Equal([StrokeEnd.Stopped, StrokeEnd.Tripped, StrokeEnd.CutOff], [stopped.End, broken.End, killed.End]);
        Assert.Equal([0.1, 0.2, 0.15], new[] { stopped, broken, killed }.Select(each => Math.Round(each.PlasticStrain!.Value * 20) / 20));
        Assert.Equal(Fault.LoadLost, broken.Fault);
        Assert.All([stopped, broken, killed], each => Assert.False(each.Valid));
    }

    [Fact]
    public void A_wrong_rate_or_a_gap_in_the_recording_is_not_valid()
    {
        var cycles = VirtualLab.Prepare().Run().Recorded().ToList();
        var slow = cycles.Select(cycle => cycle with { Record = cycle.Record with { TimeNs = cycle.Record.TimeNs * 5 / 4 } });

        Assert.Contains(Result(slow).Summary.Reasons, reason => reason.Contains("where 0.5/s was asked for", StringComparison.Ordinal));
        Assert.Contains("20 cycles", Assert.Single(Result(cycles.Where(cycle => cycle.Record.Index / 20 != 45)).Summary.Reasons), StringComparison.Ordinal);
    }

    [Fact]
    public void An_extensometer_that_the_strain_is_controlled_on_counts_before_the_travel()
    {
        var run = VirtualLab.Prepare().Run();
        var law = run.Revision.Plan.Law;
        var gauged = run.Revision with { Plan = run.Revision.Plan with { Law = law with { StrainLoop = law.StrainLoop! with { LengthPerGauge = 1.5 } } } };
        var curve = Result(run.Cycles.Select(cycle => new RecordedCycle(cycle with { ExtensionMm = 7 + (2 * cycle.TimeS) }, gauged, null))).Curve;

        var formed = curve.Where(point => point.Step == 2).ToList();
        Assert.Equal(3, (formed[^1].LengthChangeMm - formed[0].LengthChangeMm) / (formed[^1].TimeS - formed[0].TimeS), 1e-6);
        Assert.Equal(formed[^1].LengthChangeMm, curve.First(point => point.Step == 3).LengthChangeMm, 0.02);
    }

    [Fact]
    public void A_result_of_format_1_opens()
    {
        var result = SavedResult.Read(Repo.PathOf("tests/Results.Tests/format-1"));

        Assert.Equal(("A-1", true, 0.5), (result.Summary.Id, result.Summary.Valid, result.Summary.MainStep()!.RateAskedPerS));
        Assert.Equal(0.3, result.FlowCurve().Strain[^1], 0.02);
    }

    [Fact]
    public void A_result_opens_with_its_newest_evaluation()
    {
        var summary = SavedResult.Read(Repo.PathOf("tests/Results.Tests/evaluated")).Summary;

        Assert.Equal([9.01, 9.03], summary.Afterwards!.FinalLengthsMm);
        Assert.True(summary is { Uncertainty.FlowStressPercent: > 0, FinalShape.Barrelling: > 1, Provenance: not null, Tolerances.Strain: 0.02 });
    }

    private static (IReadOnlyList<CurvePoint> Curve, StrokeSummary Summary) Result(IEnumerable<RecordedCycle> recording)
    {
        var (summary, curve) = TestEvaluator.Evaluate(Stroke.LastIn(recording)!, DateTimeOffset.UnixEpoch);
        return (curve, summary);
    }
}
