using Stressloop.Hal;
using Stressloop.Hal.Modbus;
using Stressloop.Harness;

namespace Stressloop.Launch.Tests;

[Collection("real time")]
public sealed class CalibrationInForceTests
{
    private const string Calibration = """
        calibration_format = 1
        [stress_left_mpa]
        channel = "plc.stress_left"
        scale = 1.5
        zero = 0.25
        date = "2026-12-21T16:00:00Z"
        """;

    [Theory]
    [InlineData(true, "rig.calibration.toml: stress_left_mpa of 2026-12-21T16:00:00Z, scale 1.5, zero 0.25")]
    [InlineData(false, "none; there is no .*rig.calibration.toml, so the config's scales apply")]
    public void The_log_the_status_the_recording_and_the_probe_name_it_or_its_absence(bool isThere, string named)
    {
        var bank = new StandardMapBank();
        ushort counter = 0;
        using var server = new ModbusServer(ModbusEndpoint.Parse("modbus-tcp://127.0.0.1:0"), bank).Start();
        server.Hears = _ =>
        {
            bank.Publish(new RigReading(Ends.Zero, Ends.Zero, StopCircuitClosed: true, DrivesReady: true, ++counter));
            return true;
        };
        using var site = new Site($"{Configs.Steel}period_us = 5000\n[hal.devices.plc]\ndriver = \"standard-map\"\nurl = \"{server.Endpoint}\"\n");
        if (isThere)
            site.Scratch.Write("rig.calibration.toml", Calibration);
        string recording = site.Scratch.PathOf("run.slrec");
        var (run, client) = site.Controller("State: ready", "--record", recording);
        Assert.Matches(named, run.Text);

        if (isThere)
        {
            // An edit brings a new revision, which is made in another process.
            site.Scratch.Write("rig.toml", site.Text.With("target_stress_mpa = 70", "target_stress_mpa = 71"));
            run.WaitUntil(() => client.Status().Revision == 1, "the edit");
        }

        Assert.Matches($"Calibration +.*{named}", site.Run("ctl", "status").Output);
        run.Signal("TERM");
        run.Finish();
        Assert.Matches($"Calibration +.*{named}", site.Run("report", recording).Output);
        Assert.Matches($"Calibration: .*{named}", site.Run("probe", site.Config, "--duration", "0.05").Output);
    }
}
