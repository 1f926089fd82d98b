using Stressloop.Controller;
using Stressloop.Controller.Plans;
using Stressloop.Design.Forming;
using Stressloop.Harness;
using Stressloop.Rigs;
using Stressloop.Setup;
using Stressloop.Setup.Plans;
using Stressloop.Support;

namespace Stressloop.Certification.Tests;

public sealed class GuardDesignTests
{
    /// <summary>A config that sets these keeps its speeds.</summary>
    private const string OwnTimes = "[safety]\nstale_ms = 100\nmax_missed_cycles = 99\n";

    [Theory]
    [InlineData(5, false)]
    [InlineData(20, true)]
    public void The_stated_stress_of_a_collision_is_a_close_bound_on_a_simulated_one(int velocityMmS, bool passesLimit)
    {
        var config = HotSteel.With(
            ("^velocity_mm_s = 5\\b", $"velocity_mm_s = {velocityMmS}"), (@"\z", "[press]\ngap_mm = 1.5\nflow_stress_scale = 10\n" + OwnTimes));
        var plan = ControlPlans.From(config, HotSteel.Design.Value.Plan with { Recipe = RecipePlanner.For(config) });
        var stated = Collision.Of(plan).First();
        var press = FormingPressFactory.Create(config, []);
        StrokeSimulation.Run(plan, press, longestS: 1);
        double peakMpa = Enumerable.Range(0, 50).Max(_ =>
        {
            press.Advance(default);
            return press.LoadMpa;
        });

        Assert.InRange(peakMpa, 0.55 * stated.SpecimenMpa, stated.SpecimenMpa);
        Assert.Equal(passesLimit, stated.PassesLimit);
    }

    [Fact]
    public void A_certified_law_carries_its_margins_into_the_loop()
    {
        var certificate = Certifier.ForRun(RigConfig.Parse(Configs.Steel, "steel.toml"));
        Assert.Equal(new StabilityMargins(certificate.Sampled!.GainMargin, certificate.Sampled.DelayMarginMs / 1e3), certificate.Plan.Margins);
    }

    [Theory]
    [InlineData("", 1)]
    [InlineData("[safety]\nsample_period_ms = 4", 4)]
    public void A_slow_sensor_can_be_declared(string safety, double cycles) =>
        Assert.Equal(cycles, MonitorPlans.SampleCycles(RigConfig.Parse(Configs.Steel + safety, "steel.toml")));

    [Fact]
    public void A_streaming_devices_rate_declares_itself()
    {
        string text = File.ReadAllText(Repo.PathOf("config/serial-drive.toml")).With("rate_hz = 1000", "rate_hz = 10");
        Assert.Equal(4, MonitorPlans.SampleCycles(RigConfig.Parse(text, "rig.toml")));
    }

    [Fact]
    public void The_manual_lists_every_assumption_with_its_trips_and_its_warning()
    {
        var rows = File.ReadLines(Repo.PathOf("docs/monitors.md"))
            .SkipWhile(line => !line.StartsWith("| Assumption |", StringComparison.Ordinal)).Skip(2).TakeWhile(line => line.Length > 0)
            .Select(line => line.Replace("`", "", StringComparison.Ordinal).Split('|', StringSplitOptions.TrimEntries));
        Assert.Equal(
            Assumptions.All.Select(each =>
                (each.Claim, string.Join(", ", each.Trips.Select(trip => trip.Name())), each.Warning == Warnings.None ? "" : each.WarningName)),
            rows.Select(cells => (cells[1], cells[3], cells[4])));
    }
}
