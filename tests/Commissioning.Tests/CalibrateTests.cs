using Stressloop.Hal;
using Stressloop.Setup.Tables;
using Stressloop.Support;

namespace Stressloop.Commissioning.Tests;

[Collection("real time")]
public sealed class CalibrateTests
{
    [Fact]
    public void A_guided_scale_is_saved_with_its_date_and_applies_from_then_on()
    {
        using var plc = new FakePlc();
        void Load(double mpa) => plc.Sensors = reading => reading with { StressMpa = Ends.Both(8 - (mpa / 4)) };
        using var calibrate = Child.Stressloop("calibrate", plc.Config, "--signal", "stress_left");
        foreach (var (mpa, typed) in new[] { (0, ""), (20, "2,0 kN\n2 kN"), (50, "50") })
        {
            Load(mpa);
            calibrate.Input.WriteLine(typed);
            calibrate.WaitFor($" {mpa} MPa reads");
        }

        calibrate.Input.WriteLine();
        var outcome = calibrate.Finish();

        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("has a comma", outcome.Errors);
        var saved = Assert.Single(Calibration.Load(plc.Scratch.PathOf("rig.calibration.toml")).Signals);
        Assert.InRange(DateTime.UtcNow - saved.Date, TimeSpan.Zero, TimeSpan.FromMinutes(5));
        Load(33);
        Assert.Equal(33, Child.RunStressloop("probe", plc.Config, "--duration", "0.05", "--json")
            .Json.GetProperty("signals")[0].GetProperty("value").GetDouble(), 1e-6);
        Assert.Equal(0, plc.Bank.Writes);
    }

    [Theory]
    [InlineData(1, 1, 1, 0, "all signals point the right way")]
    [InlineData(-1, 1, 1, 1, "the drive is reversed")]
    [InlineData(1, -1, 1, 1, "the load cell is reversed")]
    [InlineData(1, 1, -1, 1, "the position sensor is reversed")]
    public void The_direction_check_names_what_is_reversed(int drive, int cell, int position, int exitCode, string verdict)
    {
        using var plc = new FakePlc
        {
            Drive = velocity => drive * velocity,
            Sensors = reading => reading with { StressMpa = cell * reading.StressMpa, PositionMm = position * reading.PositionMm },
        };
        var outcome = Child.RunStressloop("calibrate", plc.Config, "--direction", "--yes");

        Assert.Contains(verdict, outcome.Output + outcome.Errors);
        Assert.Equal(exitCode, outcome.ExitCode);
        plc.AssertStopped();
    }

    [Fact]
    public void A_reversed_drive_is_saved_with_a_negative_scale()
    {
        using var plc = new FakePlc { Drive = velocity => -1 * velocity, Sensors = reading => reading with { StressMpa = Ends.Zero } };
        var outcome = Child.RunStressloop("calibrate", plc.Config, "--signal", "velocity_left", "--yes");

        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        // Wide, because a cycle that is missed counts as time here and is none for this press.
        Assert.InRange(Assert.Single(Calibration.Load(plc.Scratch.PathOf("rig.calibration.toml")).Signals).Scaling.Scale, -1.5, -0.3);
        plc.AssertStopped();
    }

    [Theory]
    [InlineData("calibrate", "--direction")]
    [InlineData("identify", "--json")]
    public void Without_a_yes_nothing_is_written(string tool, string option)
    {
        using var plc = new FakePlc();
        var outcome = Child.RunStressloop(tool, plc.Config, option);
        Assert.Equal((1, 0), (outcome.ExitCode, plc.Bank.Writes));
        Assert.Contains("Not confirmed", outcome.Errors);
    }

    [Fact]
    public void A_file_that_is_no_calibration_is_never_overwritten()
    {
        using var plc = new FakePlc();
        string notes = plc.Scratch.Write("notes.toml", "mine = 1\n");
        Assert.Equal(2, Child.RunStressloop("calibrate", plc.Config, "--tare", "--output", notes).ExitCode);
        Assert.Equal("mine = 1\n", File.ReadAllText(notes));
    }
}
