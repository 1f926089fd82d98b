using Stressloop.Hal;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Cli.Tests;

public sealed class InitTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Config => scratch.PathOf("rig.toml");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Without_any_answer_it_writes_a_config_that_is_certified()
    {
        Assert.Equal(0, Child.RunStressloop("init", Config).ExitCode);

        Assert.True(Child.RunStressloop("design", Config, "--json").Json.GetProperty("certified").GetBoolean());
    }

    [Fact]
    public void A_metal_gets_a_recipe_that_is_certified_within_the_limits_chosen_for_it()
    {
        string example = File.ReadAllText(Repo.PathOf("config/hot-steel.toml"));
        string tables =
            example[example.IndexOf("\n[material]", StringComparison.Ordinal)..example.IndexOf("\n[control]", StringComparison.Ordinal)];

        var outcome = Child.RunStressloop(
            "init", Config, "--material", scratch.Write("steel.toml", tables), "--until-strain", "0.3", "--connect",
            "modbus-tcp://127.0.0.1:5020");

        Assert.Equal(0, outcome.ExitCode);
        Assert.NotNull(RigConfig.Load(Config).Hal);
        Assert.Equal(0, Child.RunStressloop("design", Config).ExitCode);
    }

    [Fact]
    public void On_a_machine_file_the_stroke_fits_the_machine_and_nothing_of_the_press_is_repeated()
    {
        string example = File.ReadAllText(Repo.PathOf("config/hot-steel.toml"));
        string tables = example[example.IndexOf("\n[material]", StringComparison.Ordinal)..example.IndexOf("\n[control]", StringComparison.Ordinal)];
        string machine = File.ReadAllText(Repo.PathOf("config/hydraulic/machine.toml")).Replace("stroke_mm = 12", "stroke_mm = 5", StringComparison.Ordinal);

        var outcome = Child.RunStressloop("init", Config, "--material", scratch.Write("steel.toml", tables), "--machine", scratch.Write("press.toml", machine));

        Assert.Equal(0, outcome.ExitCode);
        Assert.DoesNotContain("NOT certified", outcome.Output);
        Assert.Contains("\nmachine = \"press.toml\"\n", File.ReadAllText(Config));
        Assert.Equal(5, RigConfig.Load(Config).Limits.StrokeMm);
    }

    [Fact]
    public void It_asks_for_what_no_option_gives_and_again_after_a_bad_answer()
    {
        using var init = Child.Stressloop("init", Config, "--ask", "--area-mm2", "50");
        string[] answers = ["12,5", "12.5", "", "", "", "", "80", "both", "", "", "", "", ""];
        Array.ForEach(answers, init.Input.WriteLine);

        var outcome = init.Finish();

        Assert.Contains("has a decimal comma", outcome.Errors, StringComparison.Ordinal);
        var config = RigConfig.Load(Config);
        Assert.Equal((12.5, 50, 80, DrivenEnds.Both),
            (config.Specimen.LengthMm, config.Specimen.AreaMm2, config.Control.TargetStressMpa, config.Driven));
    }

    [Theory]
    [InlineData("--max-stress-mpa", "10")]
    [InlineData("--connect", "x\"\n[limits]")]
    [InlineData("--until-strain", "0.3")]
    [InlineData("--material", "none.toml")]
    [InlineData("--ask", "true")]
    public void Answers_that_make_no_config_write_nothing(string option, string value)
    {
        Assert.Equal(2, Child.RunStressloop("init", Config, option, value).ExitCode);
        Assert.False(File.Exists(Config));
    }

    [Fact]
    public void It_never_overwrites()
    {
        scratch.Write("rig.toml", "mine");

        Assert.Equal(2, Child.RunStressloop("init", Config).ExitCode);
        Assert.Equal("mine", File.ReadAllText(Config));
    }
}
