using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Commissioning.Tests;

public sealed class IdentifyTests
{
    [Theory]
    [InlineData("left", 0, 1.5, 0.0, 260)]
    [InlineData("both", 3, 6, 0.5, 760)]
    [InlineData("right", 5, 3, 0.2, 400)]
    public void Under_noise_the_delay_is_exact_and_lag_and_stiffness_within_a_tenth(
        string driven, int delay, double lagMs, double sensorMs, double stiffness)
    {
        const string specimen = """
            format = 1
            specimen = { length_mm = 15, area_mm2 = 78.54, modulus_mpa = 100000, density_kg_m3 = 7600 }
            material = { model = "linear", slope_per_s = 0 }
            control = { target_stress_mpa = 70 }
            press = { stress_noise_mpa = 0.1, position_noise_mm = 0.0005, start_offset_percent = -30 }

            """;
        string rig = FormattableString.Invariant($$"""
            rig = { driven = "{{driven}}", delay_cycles = {{delay}}, actuator_lag_ms = {{lagMs}}, sensor_lag_ms = {{sensorMs}},
                frame_stiffness_kn_mm = {{stiffness}} }
            """);
        using var scratch = new Scratch();
        var outcome = Child.RunStressloop("identify", scratch.Write("rig.toml", specimen + rig));

        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        var found = RigConfig.Parse(specimen + outcome.Output, "pasted.toml").Rig!.Model;
        Assert.Equal(delay, found.DelayCycles);
        Assert.InRange(found.ActuatorLagMs / lagMs, 0.9, 1.1);
        Assert.InRange(found.Frame!.StiffnessKnMm / stiffness, 0.9, 1.1);
    }

    [Fact]
    public void It_also_holds_for_a_metal_whose_press_is_not_the_model_that_is_fitted()
    {
        using var scratch = new Scratch();
        string config = File.ReadAllText(Repo.PathOf("config/hot-steel.toml"))
            + "\n[press]\nstress_noise_mpa = 0.02\nposition_noise_mm = 0.0001\n";
        var found = Child.RunStressloop("identify", scratch.Write("rig.toml", config), "--json").Json;

        Assert.Equal(1, found.GetProperty("delay_cycles").GetInt32());
        Assert.Equal(3, found.GetProperty("actuator_lag_ms").GetDouble(), 0.3);
        Assert.Equal(400, found.GetProperty("frame_stiffness_kn_mm").GetDouble(), 40.0);
    }

    [Theory]
    [InlineData("start_offset_percent = -50", "start_offset_percent = -99", "next to no load")]
    [InlineData("frame_stiffness_kn_mm = 300", "frame_stiffness_kn_mm = 1e6", "does not stand out")]
    public void What_cannot_be_measured_is_not_printed(string right, string wrong, string cause)
    {
        using var scratch = new Scratch();
        var outcome = Child.RunStressloop(
            "identify", scratch.Write("rig.toml", FakePlc.Steel.Replace(right, wrong, StringComparison.Ordinal)), "--duration", "2");
        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(cause, outcome.Errors);
    }
}

[Collection("real time")]
public sealed class IdentifyOnDevicesTests
{
    [Fact]
    public void It_measures_the_rig_behind_the_bus_whatever_the_config_guesses()
    {
        using var plc = new FakePlc();
        string guess = FakePlc.Steel.Replace(
            "delay_cycles = 2, actuator_lag_ms = 5, frame_stiffness_kn_mm = 300", "frame_stiffness_kn_mm = 900", StringComparison.Ordinal);
        var outcome = Child.RunStressloop(
            "identify", plc.Scratch.Write("guess.toml", guess), "--connect", plc.Url, "--duration", "3", "--yes", "--json");

        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        Assert.Equal(2, outcome.Json.GetProperty("delay_cycles").GetInt32());
        Assert.Equal(5, outcome.Json.GetProperty("actuator_lag_ms").GetDouble(), 0.5);
        Assert.Equal(300, outcome.Json.GetProperty("frame_stiffness_kn_mm").GetDouble(), 30.0);
        plc.AssertStopped();
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public void A_signal_ends_in_zero_and_disable(string signal)
    {
        using var plc = new FakePlc();
        using var identify = Moving(plc);
        identify.Signal(signal);
        Assert.Equal(1, identify.Finish().ExitCode);
        plc.AssertStopped();
    }

    [Fact]
    public void It_holds_the_rig_against_others_and_trips_on_the_emergency_stop()
    {
        using var plc = new FakePlc();
        using var identify = Moving(plc);
        Assert.Contains("in use by another stressloop", Child.RunStressloop("calibrate", plc.Config, "--direction", "--yes").Errors);
        Assert.True(plc.Bank.Command.Enable);

        plc.Press.StopCircuitClosed = false;
        var outcome = identify.Finish();
        Assert.Equal(3, outcome.ExitCode);
        Assert.Contains("emergency_stop", outcome.Errors);
        plc.AssertStopped();
    }

    private static Child Moving(FakePlc plc)
    {
        var identify = Child.Stressloop("identify", plc.Config, "--duration", "60", "--yes");
        identify.WaitUntil(() => plc.Bank.Command.VelocityMmS.Left != 0, "motion");
        return identify;
    }
}
