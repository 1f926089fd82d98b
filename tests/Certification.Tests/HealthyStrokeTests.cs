using Stressloop.Bench.Monitors;
using Stressloop.Controller;
using Stressloop.Support;

namespace Stressloop.Certification.Tests;

/// <summary>A slice of <c>bench/run guards</c>.</summary>
public sealed class HealthyStrokeTests
{
    [Theory]
    [InlineData("hydraulic")]
    [InlineData("screw")]
    public void No_guard_cries_wolf_and_a_drive_that_is_far_off_is_only_a_warning(string press)
    {
        var strokes = new HealthyStrokes(Repo.PathOf($"config/{press}/hot-steel.toml"));

        Assert.All(Enumerable.Range(1, 20), seed =>
        {
            bool atTheEdges = seed > 12;
            var stroke = strokes.Run(seed, atTheEdges);
            Assert.Equal((true, Fault.None, atTheEdges ? Warnings.DriveGain : Warnings.None), (stroke.Finished, stroke.Fault, stroke.Warnings));
        });
    }
}
