using System.Text.Json;
using System.Text.RegularExpressions;
using Stressloop.Support;

namespace Stressloop.Hil.Tests;

/// <summary>The scenarios here allow for a machine that stalls; the shipped ones keep the product's defaults.</summary>
[Collection("real time")]
public sealed class RealTimeBenchTests : IDisposable
{
    private const string Patient = """
        set = ['safety.max_missed_cycles = 2000', 'safety.stale_ms = 1000', 'safety.following_error_mm = 5',
            'press.heartbeat_timeout_ms = 1000']

        """;

    // A load cell that reads low keeps the ram moving.
    private const string Moving = "{ do = 'offset', at_s = 0, stress_mpa = -10 }";
    private const string Moved = "{ that = 'reaches', velocity_mm_s = 0.5 }";

    private const string EmergencyStop = $$"""
        event = [{{Moving}}, { do = 'emergency_stop', at_s = 0.5 }]
        expect = [
            {{Moved}},
            { that = 'trips', cause = 'emergency_stop', after_s = 0.5, within_cycles = 1 },
            { that = 'rams_rest', by_s = 0.6 },
        ]
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void An_emergency_stop_trips_the_real_controller_over_tcp() => AssertPasses(Write(EmergencyStop, 1), "--real-time");

    [Fact]
    public void Corrupted_frames_are_ridden_out_and_exceptions_trip_over_a_serial_pair() => AssertPasses(
        Write(
            $$"""
            event = [{{Moving}}, { do = 'corrupt_frames', at_s = 0.1, every = 301, for_s = 0.4 }, { do = 'refuse_frames', at_s = 0.6 }]
            expect = [{{Moved}}, { that = 'trips', cause = 'device_error', after_s = 0.6, within_cycles = 1002 }]
            """,
            2),
        "--serial");

    [Fact]
    public void An_edit_reaches_the_real_controller_and_leaves_the_config_alone()
    {
        string before = File.ReadAllText(Repo.PathOf("hil-bench/rigs/flowing-steel.toml"));

        AssertPasses(
            Write(
                """
                event = [{ do = 'target', at_s = 0.1, stress_mpa = 75 }, { do = 'rollback', at_s = 0.2 }]
                expect = [{ that = 'edit', after_s = 0.1, is = 'accepted' }, { that = 'edit', after_s = 0.2, is = 'rolled_back' }]
                """,
                0.5),
            "--real-time");

        Assert.Equal(before, File.ReadAllText(Repo.PathOf("hil-bench/rigs/flowing-steel.toml")));
    }

    [Fact]
    public void The_press_stops_by_itself_when_the_controller_is_killed() => AssertPasses(
        Write(
            $$"""
            event = [{{Moving}}, { do = 'kill_controller', at_s = 0.6 }]
            expect = [{ that = 'reaches', velocity_mm_s = 0.5, from_s = 0.9 }, { that = 'rams_rest', by_s = 1.8 }]
            """,
            2),
        "--real-time");

    [Fact]
    public void As_the_press_only_it_judges_a_controller_that_it_did_not_start()
    {
        using var bench = Child.Stressloop("hil", Write(EmergencyStop, 1), "--listen", "modbus-tcp://127.0.0.1:0", "--json");
        bench.WaitFor("waiting for the controller");
        string url = Regex.Match(bench.Text, @"modbus-tcp://[\d.:]+").Value;
        string config = scratch.Write("rig.toml", Scenarios.Parse(Patient + EmergencyStop).Config.Text);
        using var controller = Child.Stressloop(
            "run", config, "--connect", url, "--start", "--state-dir", scratch.PathOf("state"), "--socket", scratch.PathOf("ctl"));

        var outcome = bench.Finish();

        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        Assert.Contains(Expectations(outcome),
            each => each.GetProperty("observed").GetString()!.StartsWith("drives disabled", StringComparison.Ordinal));
        Assert.Contains(Expectations(outcome), each => each.GetProperty("outcome").GetString() == "not_seen");
    }

    [Fact]
    public void A_press_that_is_held_up_says_so_and_blames_nobody()
    {
        using var bench = Child.Stressloop("hil", Write("start = false\nexpect = [{ that = 'reaches', position_mm = 1 }]", 2), "--listen",
            "modbus-tcp://127.0.0.1:0", "--json");
        bench.WaitFor("waiting for the controller");
        using var rig =
            Hal.Drivers.StandardMapDriver.Connect(Hal.Modbus.ModbusEndpoint.Parse(Regex.Match(bench.Text, @"modbus-tcp://[\d.:]+").Value));
        rig.Write(Hal.MonotonicClock.NowNs + 5_000_000_000, default);

        Child.Run("sh", "-c", $"sleep 0.1; kill -STOP {bench.Id}; sleep 0.1; kill -CONT {bench.Id}");
        var outcome = bench.Finish();

        Assert.Equal(1, outcome.ExitCode);
        Assert.Equal([0, 0, 1], new[] { "passed", "failed", "inconclusive" }.Select(field => outcome.Json.GetProperty(field).GetInt32()));
        Assert.Contains("the press itself missed", outcome.Errors, StringComparison.Ordinal);
    }

    private static JsonElement.ArrayEnumerator Expectations(Outcome outcome) =>
        outcome.Json.GetProperty("scenarios")[0].GetProperty("expectations").EnumerateArray();

    private static void AssertPasses(string scenario, string way)
    {
        var outcome = Child.RunStressloop("hil", scenario, way, "--json");

        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        Assert.Equal("real_time", outcome.Json.GetProperty("way").GetString());
    }

    private string Write(string body, double durationS) => scratch.Write("case.toml", Scenarios.Text(Patient + body, durationS: durationS));
}
