using System.Globalization;
using System.Text.RegularExpressions;
using Stressloop.Design.Forming;
using Stressloop.Harness;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Certification.Tests;

public sealed partial class StepEndTests
{
    [Theory]
    [InlineData(1, 0.8)]
    [InlineData(10, 0.8)]
    [InlineData(10, 0.4)]
    [InlineData(12, 0.5)]
    public void A_fast_step_ends_at_its_strain_and_the_verdicts_travel_is_that_of_the_stroke(double rate, double strain)
    {
        var config = Alloy(rate, strain);
        var certificate = Certifier.ForRun(config);
        Assert.Empty(certificate.Reasons);

        var outcome = StrokeSimulation.Run(ControlPlans.From(config, certificate.Plan), FormingPressFactory.Create(config, []), 10);

        Assert.Equal(strain, outcome.Strain, 0.01);
        Assert.Equal(outcome.Peaks.PositionMm, certificate.Forming!.Tests!.Strokes.Max(stroke => stroke.Peaks.PositionMm), 0.15);
    }

    [Fact]
    public void A_step_that_cannot_stop_in_time_is_refused_with_a_rate_that_passes()
    {
        var refused = Certifier.ForRun(Alloy(rate: 50, strain: 0.5, lagTolerancePercent: 50));

        Assert.Contains("(strain rate) comes to rest at a strain of", refused.Reasons[0]);
        double rate = double.Parse(AdvisedRate().Match(refused.Reasons[^1]).Groups[1].Value, CultureInfo.InvariantCulture);
        Assert.True(Certifier.ForRun(Alloy(rate, strain: 0.5, lagTolerancePercent: 50)).Certified);
    }

    [GeneratedRegex(@"It would pass with rate_per_s = ([\d.]+) in place of 50\.")]
    private static partial Regex AdvisedRate();

    private static RigConfig Alloy(double rate, double strain, int lagTolerancePercent = 0) => RigConfig.Parse(
        UntestedAlloy.Text.With("rate_per_s = 0.5, until_strain = 0.3", FormattableString.Invariant($"rate_per_s = {rate}, until_strain = {strain}"))
            .With("velocity_mm_s = 50\nacceleration_mm_s2 = 5000", "velocity_mm_s = 1000\nacceleration_mm_s2 = 200000")
            .With("stress_mpa = 400", "stress_mpa = 800")
            .With("actuator_lag_ms = 3", $"actuator_lag_ms = 3\nactuator_lag_tolerance_percent = {lagTolerancePercent}"),
        "rig.toml");
}
