using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Stressloop.Certification;
using Stressloop.Config;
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
    public void A_verdict_is_written_byte_for_byte_as_the_serializer_would(string example)
    {
        var config = RigConfig.Load(Repo.PathOf($"config/{example}"));
        var certificate = Certifier.ForRun(config);
        foreach (object saved in new object[] { certificate, CertificateStore.RevisionOf(config, certificate) })
            Assert.Equal(Encoding.UTF8.GetString(SavedJson.Write(saved)), new QuickJson(SavedJson.Format).Write(saved));
    }

    [Fact]
    public void So_is_all_that_is_not_plain()
    {
        object odd = new
        {
            NotFinite = new[] { double.NaN, double.PositiveInfinity, double.NegativeInfinity, -0.0, 1e-320 },
            Text = "<µ> \"\n",
            Numbers = new object?[] { (short)-1, 2L, 0.1f, null, new byte[] { 1 }, new DateOnly(2020, 1, 2) },
            Enums = new object[] { FileShare.ReadWrite, FileShare.Read | FileShare.Delete, (DayOfWeek)99 },
            Map = new Dictionary<string, Renamed> { ["KeyCase"] = new(1) },
            Hidden = new[] { new Ignoring(1, 2, null), new Ignoring(1, 2, "") },
            AsItsBase = (IReadOnlyList<Animal>)[new Cat(4, 9)],
            AsItself = (object)new Cat(4, 9),
        };
        Assert.Equal(JsonSerializer.Serialize(odd, SavedJson.Format), new QuickJson(SavedJson.Format).Write(odd));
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

    private record Animal(int Legs);

    private sealed record Cat(int Legs, int Lives) : Animal(Legs);

    private sealed record Ignoring(
        int Shown, [property: JsonIgnore] int Hidden, [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Note);

    private sealed record Renamed([property: JsonPropertyName("rho_2")] int Rho2);
}
