using Stressloop.Support;

namespace Stressloop.Commissioning.Tests;

[Collection("real time")]
public sealed class ForeignServerTests
{
    [Theory]
    [InlineData("tcp")]
    [InlineData("rtu")]
    public void The_controller_runs_against_pymodbus(string transport)
    {
        using var scratch = new Scratch();
        using var cable = new SerialPair();
        int port = Child.FreePort();
        using var server = ModbusPeers.Serve("pymodbus", transport, transport == "tcp" ? $"{port}" : cable.Far);
        string url = transport == "tcp" ? $"modbus-tcp://127.0.0.1:{port}" : $"modbus-rtu://{cable.Near}?timeout_ms=500";
        // The server's stress stands at the target, so its rams are right not to move.
        string config = FakePlc.Steel.Replace(
            "period_us = 2000", "period_us = 50000, gain_mm_s_per_mpa = [0.001, 0]", StringComparison.Ordinal);

        var run = Child.RunStressloop(
            "run", scratch.Write("rig.toml", config), "--connect", url, "--start", "--duration", "1", "--json",
            "--state-dir", scratch.Folder, "--socket", scratch.PathOf("socket"));

        Assert.True(run.ExitCode == 0, run.Errors);
        Assert.Equal([70, 71.5], run.Json.GetProperty("stress_mpa").EnumerateArray().Select(stress => stress.GetDouble()));
        Assert.True(run.Json.GetProperty("started").GetBoolean());
        Assert.Equal(0, run.Json.GetProperty("allocated_bytes").GetInt64());
    }
}
