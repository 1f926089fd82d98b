using Stressloop.Results;
using Stressloop.Support;

namespace Stressloop.Launch.Tests;

[Collection("real time")]
public sealed class DemoTests
{
    [Fact]
    public void The_demo_commissions_a_press_and_draws_a_stroke_at_its_rate_and_one_at_its_stress()
    {
        using var scratch = new Scratch();
        var environment = new Dictionary<string, string>
        {
            ["STRESSLOOP"] = Child.Program,
            ["DEMO_OUT"] = scratch.Folder,
            ["XDG_STATE_HOME"] = scratch.PathOf("state"),
        };
        using var demo = new Child(Repo.PathOf("demo"), [], environment);
        Assert.True(demo.Finish(TimeSpan.FromMinutes(5)).ExitCode == 0, demo.Text);

        string press = Assert.Single(Directory.GetDirectories(scratch.Folder, "demo-*"));
        var strokes = SavedResult.FoldersUnder(Path.Combine(press, "results")).Select(folder => SavedResult.Read(folder).Summary.MainStep()!).ToList();
        Assert.True(File.Exists(Path.Combine(press, "machine.html")));
        Assert.Collection(
            strokes, atRate => Assert.Equal(0.5, atRate.RateReachedPerS, 0.02), held => Assert.InRange(held.StressErrorPercent!.Value, 0, 1));
        Assert.Equal("PNG"u8, File.ReadAllBytes(scratch.PathOf("demo.png")).AsSpan(1, 3));
    }
}
