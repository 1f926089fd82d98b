using System.Text;
using Stressloop.Certification;
using Stressloop.Harness;
using Stressloop.Launch.Verdicts;
using Stressloop.Recording;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Launch.Tests;

public sealed class SavedVerdictTests
{
    private const string TakenOver = "that verdict stands";

    [Theory]
    [InlineData("hydraulic/hot-steel.toml")]
    [InlineData("hot-steel-tension.toml")]
    [InlineData("hot-steel-three-hits.toml")]
    [InlineData("stepped-uncertain.toml")]
    [InlineData("plc.toml")]
    public void A_saved_verdict_loses_nothing(string example)
    {
        var config = RigConfig.Load(Repo.PathOf($"config/{example}"));
        var certificate = Certifier.ForRun(config);
        var revision = CertificateStore.RevisionOf(config, certificate);
        using var scratch = new Scratch();
        var store = new CertificateStore(scratch.Folder);

        store.Save(Fingerprint.Of(config), revision);

        Assert.Equal(Encoding.UTF8.GetString(SavedJson.Write(certificate)), certificate.ToJson());
        Assert.Equal(SavedJson.Write(revision), SavedJson.Write(store.Find(config)));
    }

    [Fact]
    public void Run_takes_over_the_verdict_of_design_until_the_config_changes()
    {
        using var site = new Site();
        Assert.Equal(0, site.Run("design", site.Config).ExitCode);
        Assert.Contains(TakenOver, site.Run("run", site.Config, "--duration", "0.01").Errors, StringComparison.Ordinal);

        File.WriteAllText(site.Config, site.Text.With("0.005", "2"));
        var edited = site.Run("run", site.Config, "--duration", "0.01");
        Assert.Equal(1, edited.ExitCode);
        Assert.DoesNotContain(TakenOver, edited.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_refusal_is_taken_over_as_a_refusal_from_the_folder_that_was_named()
    {
        using var site = new Site(Configs.Steel.With("0.005", "2"));
        string state = site.Scratch.PathOf("elsewhere");
        Assert.Equal(1, site.Run("design", site.Config, "--state-dir", state).ExitCode);
        var run = site.Run("run", site.Config, "--duration", "0.01", "--state-dir", state);
        Assert.Equal(1, run.ExitCode);
        Assert.Contains(TakenOver, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_verdict_on_ideal_ends_is_not_left_for_run()
    {
        using var scratch = new Scratch();
        const string Ideal = """
            format = 1
            specimen = { length_mm = 15, area_mm2 = 80, modulus_mpa = 100000, density_kg_m3 = 7600 }
            material = { model = "linear", slope_per_s = 0 }
            control = { target_stress_mpa = 70, kappa = [0.5, 0.5] }
            """;
        var session = new DesignSession(scratch.Folder);
        var (config, certificate) = session.Judge(Ideal, scratch.Write("rig.toml", Ideal));
        session.AwaitSave();

        Assert.True(certificate.Certified);
        Assert.False(Certifier.ForRun(config).Certified);
        Assert.Null(new CertificateStore(scratch.Folder).Find(config));
    }

    [Fact]
    public void A_verdict_is_not_saved_if_a_named_file_changed_while_it_was_reached()
    {
        using var scratch = new Scratch();
        File.Copy(Repo.PathOf("config/hot-steel-profile.csv"), scratch.PathOf("hot-steel-profile.csv"));
        var config = RigConfig.Parse(File.ReadAllText(Repo.PathOf("config/hot-steel-profile.toml")), scratch.PathOf("rig.toml"));
        var pending = new PendingVerdict(config.Text, config.Path);
        File.AppendAllText(scratch.PathOf("hot-steel-profile.csv"), "\n");

        pending.Save(new CertificateStore(scratch.Folder), config, CertificateStore.RevisionOf(config, Certifier.ForRun(config)));
        Assert.False(Directory.Exists(scratch.PathOf("certificates")));
    }
}
