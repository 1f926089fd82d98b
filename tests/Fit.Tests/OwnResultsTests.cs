using System.Text.Json.Nodes;
using Stressloop.Config;
using Stressloop.Fit.Models;
using Stressloop.Fit.Reading;
using Stressloop.Support;

namespace Stressloop.Fit.Tests;

public sealed class OwnResultsTests
{
    private static readonly string Sample = Repo.PathOf("tests/Results.Tests/format-1");

    [Fact]
    public void A_result_needs_no_option_and_one_that_is_not_valid_is_left_out_unless_kept()
    {
        using var scratch = new Scratch();
        foreach (var (name, valid) in new[] { ("1", "true"), ("2", "false") })
        {
            Directory.CreateDirectory(scratch.PathOf(name));
            File.Copy(Path.Combine(Sample, "curve.csv"), scratch.PathOf($"{name}/curve.csv"));
            string summary = File.ReadAllText(Path.Combine(Sample, "summary.json"));
            scratch.Write($"{name}/summary.json", summary.Replace("\"valid\": true", $"\"valid\": {valid}", StringComparison.Ordinal));
        }

        var curves = Exports.Read([scratch.Folder], new ReadOptions()).Curves;
        Assert.Equal([0, 1], curves.Select(curve => curve.Needs.Count));
        Assert.Equal((1100, 0.5), (curves[0].TemperatureC, Math.Round(curves[0].RatePerS!.Value, 1)));
        Assert.Equal(60 * Math.Pow(1.5, Math.Log(5, 100)), curves[0].Flow!.At(0.1), 1.0);
        Assert.Empty(Exports.Read([scratch.PathOf("2/curve.csv")], new ReadOptions { Keep = ["A-1"] }).Curves[0].Needs);
    }

    [Fact]
    public void A_result_counts_by_its_bound_and_brings_its_warnings()
    {
        using var scratch = new Scratch();
        var summary = JsonNode.Parse(File.ReadAllText(Path.Combine(Sample, "summary.json")))!;
        summary["uncertainty"] = JsonNode.Parse("""{ "flow_stress_percent": 4, "strain": 0.01, "sources": [] }""");
        summary["warnings"] = new JsonArray("noise: It is noisy.");
        Directory.CreateDirectory(scratch.PathOf("1"));
        scratch.Write("1/summary.json", summary.ToJsonString());
        File.Copy(Path.Combine(Sample, "curve.csv"), scratch.PathOf("1/curve.csv"));
        var (vague, plain) = (Exports.Read([scratch.Folder], new ReadOptions()).Curves[0], Exports.Read([Sample], new ReadOptions()).Curves[0]);
        var high = vague with { Flow = vague.Flow!.With([.. vague.Flow.StressMpa.Select(mpa => 1.12 * mpa)]) };

        // With weights of 1 and 0.2, a sixth of the difference is left.
        var law = MaterialFit.Of([plain, high], new FitOptions())!.Model.At(1100);
        Assert.Equal(1.02, law.FlowStress(0.2, plain.RatePerS!.Value) / plain.Flow!.Around(0.2, 0.01), 0.012);
        Assert.Contains("noisy", Assert.Single(vague.Assumptions), StringComparison.Ordinal);
    }

    [Fact]
    public void A_table_of_cycles_is_not_taken_for_a_flow_curve()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("run.csv", "time_s,cycle,state,fault,target_mpa,stress_left_mpa,strain\n0,0,running,,65,70,0.1\n");
        Assert.Contains("--results", Assert.Throws<InputException>(() => Exports.Read([path], new ReadOptions())).Message, StringComparison.Ordinal);
    }
}
