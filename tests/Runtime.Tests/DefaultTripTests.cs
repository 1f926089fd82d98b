using Stressloop.Controller;
using Stressloop.Harness;

namespace Stressloop.Runtime.Tests;

/// <summary>The default thresholds leave healthy runs alone, and end unstable ones only once the growth is plain to see.</summary>
public sealed class DefaultTripTests
{
    private static readonly string Soft = PressConfigs.Soft.With("limits = {", "# limits = {");

    public static TheoryData<string> Healthy =>
    [
        Configs.Steel,
        Configs.Steel.With("-100", "0").With("0.005", "0.03"),
        Configs.Steel + "[press]\nstress_noise_mpa = 0.5\nposition_noise_mm = 0.005",
        Soft,
        Soft + "[simulation]\ninitial_stress_mpa = { offset = -70 }",
        Soft + "[simulation]\ninitial_stress_mpa = { cosine = 30 }\ninitial_velocity_mm_s = { offset = 1000 }",
        Soft.With("rig = {", "rig = { driven = \"left\",")
            .With("[0.8, 0.8]", "[0.75, 1]")
            .With("1.4", "0.5") + "[simulation]\ninitial_stress_mpa = { offset = -70 }",
    ];

    [Theory]
    [MemberData(nameof(Healthy))]
    public void A_healthy_run_settles_without_a_trip_on_a_kernel_that_stalls(string config)
    {
        var (run, random) = (new VirtualRun(config, 40), new Random(3));
        run.Between = _ => run.Stall(random.Next(1000) == 0 ? 20 * random.NextDouble() : 0.1 * random.NextDouble());
        Assert.Equal(Fault.None, run.Run().Last.Fault);
        Assert.InRange(run.Loop.Figures.Tracking.RecentPeakMpa, 0, 3);
    }

    [Fact]
    public void A_specimen_that_flows_at_a_steady_error_is_not_taken_for_a_frozen_sensor()
    {
        var run = new VirtualRun(Configs.Steel.With("0.005", "0.03"), 20);
        run.Retarget(1, 90);
        Assert.Equal(Fault.None, run.Run().Last.Fault);
        Assert.True(run.Last.PositionMm.Left > 1);
    }

    [Theory]
    [InlineData("[0.3, 0.3]", Fault.Oscillation)]
    [InlineData("[0.9, 0.9]", Fault.StressLimit)]
    public void An_unstable_gain_is_seen_to_grow_and_then_trips(string kappa, Fault fault)
    {
        var run = new VirtualRun(Soft.With("[0.8, 0.8]", kappa) + "[simulation]\ninitial_stress_mpa = { offset = 2 }", 30).Run();
        Assert.Equal(fault, run.Last.Fault);
        Assert.True(run.Loop.Figures.Tracking.RecentPeakMpa > 5 * 2);
    }
}
