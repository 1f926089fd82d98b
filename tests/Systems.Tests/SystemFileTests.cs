using Stressloop.Config;
using Stressloop.Support;
using Stressloop.Systems.Files;
using Stressloop.Systems.Runs;

namespace Stressloop.Systems.Tests;

public sealed class SystemFileTests : IDisposable
{
    // Also the fixture of format 1, which every later release must open.
    private const string Bar = """
        format = 1
        chaos = { degree = 2 }
        random.slope = { mean = 1.4, std = 0.1, correlation = 0.3, terms = 2 }
        values = { modulus = "100" }
        boundary = { variables = "riemann", matrix = [["0", "gain"], ["gain", "0"]] }
        control = { gain = 0.7 }

        [[arcs]]
        length = 1
        advection = [["0", "-1"], ["-modulus", "0"]]
        source = [["0", "0"], ["0", "-slope"]]
        initial = ["0", "20 * cos(2 * pi * x)"]
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("stepped-bar", "0.3")]
    [InlineData("three-arc-network", "3")]
    [InlineData("shallow-water", "900")]
    public void Each_example_is_certified_and_decays_at_least_as_guaranteed(string name, string duration)
    {
        var outcome = Child.RunStressloop("simulate", Repo.PathOf($"config/systems/{name}.toml"), "--duration", duration, "--json");
        Assert.Equal(0, outcome.ExitCode);
        Assert.InRange(
            outcome.Json.GetProperty("guaranteed_rate_per_s").GetDouble(),
            1e-3,
            outcome.Json.GetProperty("observed_rate_per_s").GetDouble());
    }

    [Fact]
    public void The_bar_as_a_system_file_is_the_bar_of_a_rig_file()
    {
        string rig = scratch.Write("rig.toml", """
            format = 1
            specimen = { length_mm = 1000, area_mm2 = 100, modulus_mpa = 100, density_kg_m3 = 1e6 }
            material = { model = "linear", slope_per_s = 1.4 }
            uncertainty = { std_per_s = 0.1, correlation_mm = 300, terms = 2, degree = 2 }
            control = { target_stress_mpa = 70, kappa = [0.7, 0.7] }
            simulation = { initial_stress_mpa = { cosine = 20 } }
            """);
        using var fromRig = SchemeRun.Of(Setup.RigConfig.Load(rig), 1);
        using var fromSystem = SchemeRun.Of(ConfigFile.Parse(Bar, "bar.toml", SystemConfig.Shape), 1);
        fromRig.Advance(1);
        fromSystem.Advance(1);
        Assert.Equal(fromRig.Guarantee.Rate, fromSystem.Guarantee.Rate, 1e-4);
        Assert.Equal(fromRig.Look().Variables[0].StdRms, fromSystem.Look().Variables[1].StdRms, 1e-9);
    }

    [Fact]
    public void Design_exits_with_its_verdict()
    {
        var designed = Child.RunStressloop("design", scratch.Write("a.toml", Bar.Replace("gain = 0.7", "gain_range = [1, 0.6]")), "--json");
        Assert.Equal(0, designed.ExitCode);
        Assert.Equal(0.6, designed.Json.GetProperty("gain").GetDouble(), 1e-3);
        Assert.Equal(0.6, designed.Json.GetProperty("boundary").GetProperty("rho_2").GetDouble(), 1e-3);

        var weak = Child.RunStressloop("design", scratch.Write("b.toml", Bar.Replace("gain = 0.7", "gain = 0.9")));
        Assert.Equal(1, weak.ExitCode);
        Assert.Contains("stronger gain", weak.Output);
    }

    [Fact]
    public void Check_refuses_a_law_that_is_not_hyperbolic()
    {
        var outcome = Child.RunStressloop("check", scratch.Write("a.toml", Bar.Replace("-modulus", "modulus")));
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("a.toml: On arc 1", outcome.Errors);
        Assert.Contains("not hyperbolic", outcome.Errors);
    }

    [Theory]
    [InlineData("-slope", "-slop", "arcs[1].source[2][2]", 11, "nearest is `slope`")]
    [InlineData("-slope", "-gain", "arcs[1].source[2][2]", 11, "only the boundary")]
    [InlineData("\"100\"", "\"1,5\"", "values.modulus", 4, "decimal comma")]
    [InlineData("\"100\"", "\"modulus\"", "values.modulus", 4, "earlier in [values]")]
    [InlineData("\"100\"", "\"100\", x = \"1\"", "values.x", 4, "taken")]
    [InlineData("[\"gain\", \"0\"]]", "[\"slope\", \"0\"]]", "boundary.matrix[2][1]", 5, "cannot know")]
    [InlineData("[\"gain\", \"0\"]]", "[\"gain\", \"0\", \"0\"]]", "boundary.matrix", 5, "2 rows of 2")]
    [InlineData("gain = 0.7", "", "control.gain", 6, "gain_range")]
    [InlineData("\"gain\"", "\"0.5\"", "control.gain", 6, "no effect")]
    [InlineData("correlation = 0.3, ", "", "random.slope.correlation", 3, "is missing")]
    public void A_mistake_is_reported_at_its_key_and_line(string right, string wrong, string key, int line, string advice)
    {
        var refusal = Assert.Throws<InputException>(() => ConfigFile.Parse(Bar.Replace(right, wrong), "bar.toml", SystemConfig.Shape));
        var problem = Assert.Single(refusal.Problems);
        Assert.Equal((key, line), (problem.Key, problem.Line));
        Assert.Contains(advice, problem.Message);
    }

    [Fact]
    public void Values_that_would_take_forever_to_evaluate_are_refused()
    {
        string doubling = string.Concat(Enumerable.Range(1, 60).Select(i => $", v{i} = \"v{i - 1} + v{i - 1}\""));
        string text = Bar.Replace("\"100\"", $"\"100\", v0 = \"1\"{doubling}");
        Assert.Contains("simplify", Assert.Throws<InputException>(() => ConfigFile.Parse(text, "bar.toml", SystemConfig.Shape)).Message);
    }
}
