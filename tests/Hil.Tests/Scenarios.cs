using Stressloop.Hil.Running;
using Stressloop.Hil.Scenarios;
using Stressloop.Support;

namespace Stressloop.Hil.Tests;

/// <summary>Writes small scenarios on the shipped rigs. The runner is shared, so that each rig is certified once for all tests.</summary>
internal static class Scenarios
{
    public static ScenarioRunner Runner { get; } = new();

    public static string Text(string body, string rig = "flowing-steel", double durationS = 1) =>
        FormattableString.Invariant(
            $"format = 1\nconfig = '{Repo.PathOf($"hil-bench/rigs/{rig}.toml")}'\nduration_s = {durationS}\n{body}\n");

    public static Scenario Parse(string body, string rig = "flowing-steel", double durationS = 1)
    {
        using var scratch = new Scratch();
        return Scenario.Load(scratch.Write("case.toml", Text(body, rig, durationS)), "case");
    }

    public static ScenarioResult Run(string body, string rig = "flowing-steel", double durationS = 1) =>
        Runner.InLockstep([Parse(body, rig, durationS)]).Results[0];
}
