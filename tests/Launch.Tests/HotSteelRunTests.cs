using System.Globalization;
using Stressloop.Harness;
using Stressloop.Support;

namespace Stressloop.Launch.Tests;

[Collection("real time")]
public sealed class HotSteelRunTests
{
    [Fact]
    public void One_command_takes_the_example_from_approach_to_unloading_and_plots_it()
    {
        using var scratch = new Scratch();

        // A test machine may stall; the stroke itself is the example's.
        string config = scratch.Write("hot-steel.toml", HotSteel.Config.Text + "\n[safety]\nmax_missed_cycles = 2000\nstale_ms = 2000\n");
        var run = Child.RunStressloop(
            "run", config, "--json", "--exit-on-trip", "--plot", scratch.PathOf("stroke.png"), "--csv", scratch.PathOf("stroke.csv"),
            "--state-dir", scratch.PathOf("state"), "--socket", scratch.PathOf("control.sock"));

        Assert.True(run.ExitCode == 0, run.Errors);
        Assert.True(run.Json.GetProperty("finished").GetBoolean());
        Assert.Equal(0.81, run.Json.GetProperty("strain").GetDouble(), 0.03);
        Assert.Equal(0, run.Json.GetProperty("stress_mpa")[0].GetDouble(), 0.01);
        Assert.True(new FileInfo(scratch.PathOf("stroke.png")).Length > 10_000);

        var rows = File.ReadLines(scratch.PathOf("stroke.csv")).Select(line => line.Split(',')).ToList();
        double Value(string[] row, string column) => double.Parse(row[Array.IndexOf(rows[0], column)], CultureInfo.InvariantCulture);
        double[] held = [.. rows.Skip(1).Where(row => Value(row, "strain") is > 0.2 and < 0.78)
            .Select(row => Value(row, "stress_left_mpa") * Value(row, "measure_per_reading")).Order()];
        Assert.Equal(65, held[held.Length / 2], 0.1);
    }
}
