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
    public void No_guard_cries_wolf(string press) => Assert.All(
        Enumerable.Range(1, 20).Select(new HealthyStrokes(Repo.PathOf($"config/{press}/hot-steel.toml")).Run),
        stroke => Assert.Equal((true, Fault.None, Warnings.None), (stroke.Finished, stroke.Fault, stroke.Warnings)));
}
