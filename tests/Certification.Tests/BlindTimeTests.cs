using Stressloop.Controller;
using Stressloop.Controller.Cycle;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Harness;
using Stressloop.Plant;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Setup.Plans;
using Stressloop.Support;

namespace Stressloop.Certification.Tests;

/// <summary>What the verdict says of a controller that falls silent, held against a simulated press that is left to itself.</summary>
public sealed class BlindTimeTests
{
    private const string Hit = """{ do = "strain_rate", rate_per_s = 2, until_strain = 0.5 }""";

    [Theory]
    [InlineData(5)]
    [InlineData(40)]
    public void No_stall_that_the_defaults_allow_takes_an_approach_past_the_stress_limit(int velocityMmS)
    {
        var config = HotSteel.With(("^velocity_mm_s = 5\\b", $"velocity_mm_s = {velocityMmS}"), (@"\z", "[press]\nflow_stress_scale = 10\n"));
        var plan = ControlPlans.From(config, HotSteel.Design.Value.Plan with { Recipe = RecipePlanner.For(config) });

        var peaks = Enumerable.Range(1, 60).Select(n => PeakMpa(config, plan, stallAt: 20 * n, plan.Monitors.MaxMissedCycles));

        Assert.InRange(peaks.Max(), 30, config.Limits.StressMpa);
    }

    [Fact]
    public void In_a_step_that_cannot_be_slowed_the_stated_time_is_safe_and_half_as_much_again_is_not()
    {
        var config = Fast("[press]\nflow_stress_scale = 1.1\n");
        var certificate = Certifier.ForRun(config);
        var (plan, blind) = (ControlPlans.From(config, certificate.Plan), certificate.BlindTime!);
        int lastCycle = (int)new RecipeRun(config, law: certificate.Plan).In(1)[^1].Cycle.Index;

        Assert.Equal((2, "limits.stress_mpa", false), (blind.Step, blind.Limit, blind.PassesLimit));
        Assert.InRange(blind.AllowedMs, 20, 99);
        Assert.InRange(PeakMpa(config, plan, lastCycle, (int)blind.SafeWatchdogMs), 0, config.Limits.StressMpa);
        Assert.InRange(PeakMpa(config, plan, lastCycle, (int)(1.5 * blind.SafeWatchdogMs) + 10), config.Limits.StressMpa, 999);
    }

    [Fact]
    public void A_config_that_sets_the_times_keeps_them_and_its_speeds_and_is_told_the_figure()
    {
        var config = Fast("[safety]\nstale_ms = 400\nmax_missed_cycles = 300\n");
        var certificate = Certifier.ForRun(config);
        var kept = ControlPlans.From(config, certificate.Plan).Monitors;

        Assert.Equal((0.4, 300, null), (kept.StaleS, kept.MaxMissedCycles, kept.BlindS));
        Assert.True(certificate is { Certified: true, BlindTime: { AllowedMs: 400, PassesLimit: true, TravelMm: > 7 } });
        Assert.Contains(certificate.BlindTime!.Warning(), certificate.Notes);
    }

    private static RigConfig Fast(string tables) => RigConfig.Parse(
        File.ReadAllText(Repo.PathOf("hil-bench/rigs/hot-steel.toml")).Split("steps = [")[0]
        + $"steps = [{{ do = \"touch\" }}, {Hit}, {{ do = \"unload\" }}]\n{tables}",
        "rig.toml");

    /// <summary>The highest load from the stall on, until the rams have stopped after it.</summary>
    private static double PeakMpa(RigConfig config, ControlPlan plan, int stallAt, int stallCycles)
    {
        var press = FormingPressFactory.Create(config, []);
        using var rig = new SimulatedRig(press, new SimulatedRigOptions(HeartbeatTimeoutMs: stallCycles));
        var cycle = new ControlCycle(plan);
        while (rig.Cycles < stallAt)
        {
            rig.Read(0, out var reading);
            var buttons = new OperatorInput(cycle.State == ControlState.Ready ? Buttons.Start : Buttons.None);
            rig.Write(0, cycle.Step(new CycleInput(rig.Cycles * 1_000_000, RigStatus.Ok, reading, buttons)));
        }

        return Enumerable.Range(0, stallCycles + 50).Max(_ =>
        {
            rig.Coast();
            return press.LoadMpa;
        });
    }
}
