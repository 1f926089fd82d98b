using Stressloop.Config;
using Stressloop.Harness;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Certification.Tests;

public class CertifierTests
{
    [Theory]
    [InlineData(0.9, "too weak")]
    [InlineData(0.3, "150 Hz")]
    [InlineData(0.55, "too close to instability")]
    public void A_refusal_says_why_and_offers_gains_that_do_pass(double kappa, string why)
    {
        var refused = Certify($"{BarConfigs.SoftRig}kappa = [{kappa}, {kappa}]");
        var (low, high) = refused.Sampled!.PassingGainMmSPerMpa!;

        Assert.False(refused.Certified);
        Assert.Contains(why, refused.Reasons[0], StringComparison.Ordinal);
        Assert.All([low, high], k => Assert.True(Certify($"{BarConfigs.SoftRig}gain_mm_s_per_mpa = [{k}, {k}]").Certified));
    }

    [Fact]
    public void A_designed_gain_is_admitted_by_the_theorem_and_has_its_margin()
    {
        var certificate = Certify(BarConfigs.SoftRig + "min_gain_margin = 3.5");

        Assert.True(certificate.Certified);
        Assert.True(certificate.Lyapunov is { Dissipative: true, RatePerS: > 0 });
        Assert.InRange(certificate.Sampled!.GainMargin, 3.5, 3.6);
    }

    [Fact]
    public void When_the_theorem_admits_no_gain_the_design_says_so_and_searches_all()
    {
        var certificate = Certify(BarConfigs.SoftRig + "mu_hat_per_s = 0.25");

        Assert.True(certificate.Certified);
        Assert.StartsWith("Theorem 1 admits no gain", certificate.Notes[0], StringComparison.Ordinal);
    }

    [Fact]
    public void The_worst_case_does_not_depend_on_where_the_simulation_truncates_the_field()
    {
        string text = BarConfigs.SoftRig + "kappa = [0.8, 0.8]\n" + BarConfigs.Scatter;
        var (few, many) = (Certify(text).Sampled!, Certify(text.Replace("terms = 2", "terms = 8", StringComparison.Ordinal)).Sampled!);

        Assert.Equal(many.WorstRatePerS, few.WorstRatePerS);
        // The slow mode feels the mean slope twice over. That mean has a deviation of 0.0654/s, and 3.09 of them hold 99.9 % on one side.
        Assert.InRange(few.NominalRatePerS - few.WorstRatePerS, 2 * 3.09 * 0.0654, 2 * 6 * 0.0654);
    }

    [Fact]
    public void A_gain_that_is_good_for_ideal_ends_may_not_run_without_a_rig_that_damps_the_waves()
    {
        var config = RigConfig.Parse(BarConfigs.IdealEnds + "kappa = [0.7, 0.7]", "a.toml");

        Assert.True(Certifier.ForDesign(config).Certified);
        Assert.False(Certifier.ForRun(config).Certified);
    }

    [Fact]
    public void The_theorem_does_not_vouch_for_an_integrator() =>
        Assert.False(Certify(BarConfigs.IdealEnds + "kappa = [0.7, 0.7]\nintegral_gain_mm_s2_per_mpa = 1").Certified);

    [Fact]
    public void A_certificate_survives_saving_bit_for_bit()
    {
        var certificate = Certify(BarConfigs.SoftRig + "kappa = [0.8, 0.75]\nfilter_ms = 0.3");
        var read = Certificate.FromJson(certificate.ToJson());

        Assert.Equal(certificate.Plan, read.Plan);
        Assert.Equal(certificate.ToJson(), read.ToJson());
    }

    [Fact]
    public void A_certificate_of_format_1_opens()
    {
        var certificate = Certificate.FromJson(File.ReadAllText(Repo.PathOf("tests/Certification.Tests/certificate-1.json")));

        Assert.True(certificate.Certified);
        Assert.Equal(100.0 / 9, certificate.Plan.GainMmSPerMpa.Right, 1e-9);
        Assert.Equal(1.63, certificate.Sampled!.WorstRatePerS, 0.01);
    }

    [Theory]
    [InlineData("")]
    [InlineData("null")]
    [InlineData("{\"certified\": true}")]
    public void A_damaged_certificate_is_refused(string json) => Assert.Throws<InputException>(() => Certificate.FromJson(json));

    private static Certificate Certify(string text) => Certifier.ForDesign(RigConfig.Parse(text, "a.toml"));
}
