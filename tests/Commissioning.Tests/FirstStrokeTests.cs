using System.Text.RegularExpressions;
using Stressloop.Certification;
using Stressloop.Setup;
using Stressloop.Support;
using static System.FormattableString;

namespace Stressloop.Commissioning.Tests;

/// <summary>From a lab's curves to a certified stroke, with no edit by hand.</summary>
public sealed class FirstStrokeTests : IDisposable
{
    // Each with its saturation stress at 1/s, the share of it at yield, how fast it hardens, m, the strain reached, and the rates tested.
    private static readonly Family[] Families =
    [
        new("cold aluminium", 20, 220, 0.45, 8, 0.012, 0.3, [0.001, 0.1]),
        new("warm aluminium", 300, 120, 0.6, 25, 0.07, 1.5, [10, 30, 100]),
        new("hot aluminium", 450, 55, 0.7, 40, 0.15, 1, [1, 10, 30]),
        new("cold stainless steel", 20, 1300, 0.22, 2.5, 0.015, 0.4, [0.0002, 0.002]),
        new("hot steel", 1100, 90, 0.35, 12, 0.15, 1.1, [0.1, 1, 10]),
        new("hot titanium", 900, 150, 0.9, 60, 0.24, 0.7, [0.001, 0.01, 0.1, 1]),
    ];

    private readonly Scratch scratch = new();

    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(0, int.TryParse(Environment.GetEnvironmentVariable("STRESSLOOP_MATERIALS"), out int count) ? count : Families.Length)];

    private string Config => scratch.PathOf("rig.toml");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Fit_init_and_design_end_in_a_certified_stroke(int seed)
    {
        Init(seed);

        var design = Child.RunStressloop("design", Config);

        Assert.True(design.ExitCode == 0, $"{Families[seed % Families.Length].Name}: {design.Output}");
        bool isAluminium = Families[seed % Families.Length].Name.Contains("aluminium", StringComparison.Ordinal);
        Assert.Equal(isAluminium, RigConfig.Load(Config).Specimen.Segments[0].DensityKgM3 < 3000);
    }

    [Theory]
    [InlineData(4, "--target-mpa", "25", @"control\.(target_stress_mpa = [0-9.]*[0-9])", "target_stress_mpa = 25")]
    [InlineData(4, "--rate-per-s", "0.01", "(rate_per_s = [0-9.]+) in place of 0.01", "rate_per_s = 0.01")]
    [InlineData(0, "--target-mpa", "200", @"(\{ do = ""strain_rate"".*\}) in place of the ramp and the hold", @"\{ do = ""ramp"".*\n.*""hold"".*\}")]
    public void A_refused_recipe_is_told_what_would_pass_and_it_does(int seed, string option, string value, string advice, string replaced)
    {
        string said = Init(seed, option, value, "--max-stress-mpa", "500");

        var change = Regex.Match(said, $"It would pass with {advice}");

        Assert.True(change.Success, said);
        string edited = Regex.Replace(File.ReadAllText(Config), replaced, change.Groups[1].Value);
        Assert.True(Certifier.ForDesign(RigConfig.Parse(edited, Config)).Certified);
    }

    [Fact]
    public void A_stroke_may_be_shorter_than_the_elastic_give_of_its_press() =>
        Assert.DoesNotContain("NOT certified", Init(3, "--until-strain", "0.008"), StringComparison.Ordinal);

    private string Init(int seed, params string[] options)
    {
        string tables = scratch.PathOf("metal.toml");
        Assert.Equal(0, Child.RunStressloop("fit", scratch.Write("curves.csv", Curves(seed)), "--out", tables).ExitCode);
        var init = Child.RunStressloop(["init", Config, "--material", tables, .. options]);
        Assert.True(init.ExitCode == 0, init.Errors);
        return init.Output;
    }

    private static string Curves(int seed)
    {
        var (family, random) = (Families[seed % Families.Length], new Random(seed));
        double About(double value, double spread) => value * Math.Exp(spread * ((2 * random.NextDouble()) - 1));
        var (level, hardening, m, end) = (About(family.Mpa, 0.25), About(family.Hardening, 0.4), About(family.M, 0.3), About(family.Strain, 0.3));
        double softening = family.M > 0.1 ? 0.3 * random.NextDouble() : 0, scatter = About(0.2 * family.M, 1);
        double Stress(double strain, double rate) =>
            level * Math.Pow(rate, m) * (1 - ((1 - family.Yield) * Math.Exp(-hardening * strain)))
            * (1 - (softening * strain * strain / (0.2 + (strain * strain))));
        return "specimen,temp,rate,true strain,true stress\n" + string.Concat(
            from rate in family.Rates
            from repeat in "ab"
            let scale = About(1, scatter)
            from row in Enumerable.Range(0, 61)
            select Invariant($"{repeat}{rate},{family.TemperatureC},{rate},{end * row / 60},{scale * Stress(end * row / 60, rate)}\n"));
    }

    private sealed record Family(string Name, double TemperatureC, double Mpa, double Yield, double Hardening, double M, double Strain, double[] Rates);
}
