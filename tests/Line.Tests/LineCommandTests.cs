using System.Text.Json;
using System.Text.RegularExpressions;
using Stressloop.Controller;
using Stressloop.Harness;
using Stressloop.Results;
using Stressloop.Support;

namespace Stressloop.Line.Tests;

/// <summary>The program itself, with other people's Modbus clients.</summary>
[Collection("real time")]
public sealed class LineCommandTests
{
    private static readonly string Patient = UntestedAlloy.Text.With("[press.material]", "[safety]\nstale_ms = 2000\nmax_missed_cycles = 2000\n"
        + "max_missed_percent = 95\n[press]\nheartbeat_timeout_ms = 2000\n[press.material]");

    [Fact]
    public void Pymodbus_runs_three_specimens_and_its_silence_stops_a_fourth()
    {
        using var site = new Site(Patient);
        site.Scratch.Write("program-7.toml", "rate_per_s = 0.02\n");
        string results = site.Scratch.PathOf("results");
        var (_, client) = site.Controller("State: ready", "--wait", "--results", results);
        string port = Serve(site, "--socket", client.SocketPath, "--commands-from", "127.0.0.1", "--timeout-ms", "2000");

        var plc = Child.Run("/usr/bin/python3", Repo.PathOf("tests/Line.Tests/line_plc.py"), port);

        Assert.True(plc.ExitCode == 0, plc.Errors);
        var saved = SavedResult.FoldersUnder(results).Select(folder => SavedResult.Read(folder).Summary).ToList();
        Assert.Equal(["L-1", "L-2", "L-3", "L-4"], saved.Select(summary => summary.Id));
        Assert.Equal(Math.PI / 4 * 8.1 * 8.1, saved[1].AreaMm2, 1e-9);
        Assert.Equal(StrokeEnd.Stopped, saved[3].End);
        JsonElement[] seen = [.. plc.Json.GetProperty("results").EnumerateArray(), plc.Json.GetProperty("abandoned")];
        Assert.Equal(
            saved.Select((summary, index) => (summary.Id, index + 1, summary.Valid ? 2 : 3, true, (float)summary.PeakForceKn!)),
            seen.Select(each => (each.GetProperty("id").GetString(), Whole(each, "number"), Whole(each, "verdict"), each.GetProperty("own").GetBoolean(),
                each.GetProperty("peak_force_kn").GetSingle())));
        Assert.Equal([1, 1, 1, 2], seen.Select(each => Whole(each, "end")));
        Assert.All(seen[..3], each => Assert.Equal(0.3, each.GetProperty("plastic_strain").GetDouble(), 0.03));
        Assert.Equal((3, 3, 8, 4), (Whole(plc.Json, "used"), Whole(plc.Json, "impossible"), Whole(plc.Json, "not_loaded"), Whole(plc.Json, "unarmed")));

        static int Whole(JsonElement json, string name) => json.GetProperty(name).GetInt32();
    }

    [Theory]
    [InlineData]
    [InlineData("--commands-from", "127.0.0.2")]
    public void Mbpoll_can_read_but_not_write_unless_its_address_is_named(params string[] options)
    {
        using var site = new Site();
        string port = Serve(site, ["--socket", site.Scratch.PathOf("none.sock"), "--word-order", "cdab", .. options]);

        Assert.Contains("123456", Child.Run("mbpoll", "-1", "-0", "-p", port, "-t", "3:float", "-r", "110", "127.0.0.1").Output, StringComparison.Ordinal);
        var write = Child.Run("mbpoll", "-1", "-0", "-p", port, "-r", "0", "127.0.0.1", "0", "3", "1");
        Assert.Contains("Illegal function", write.Output + write.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--listen")]
    [InlineData("the PLC's address", "--listen", "127.0.0.1:0", "--commands-from", "127.1")]
    public void It_guesses_no_address(string message, params string[] options)
    {
        using var site = new Site();
        var outcome = site.Run(["line", "--socket", site.Scratch.PathOf("none.sock"), .. options]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void The_manual_gives_every_trips_number()
    {
        string manual = File.ReadAllText(Repo.PathOf("docs/line.md"));

        Assert.All(Enum.GetValues<Fault>().Except([Fault.None]), fault => Assert.Matches($@"\b{(int)fault} `{fault.Name()}`", manual));
    }

    /// <returns>The port.</returns>
    private static string Serve(Site site, params string[] options)
    {
        var server = site.Start(["line", "--listen", "127.0.0.1:0", .. options]);
        server.WaitFor("Listening at");
        return Regex.Match(server.Text, @"127\.0\.0\.1:(\d+)").Groups[1].Value;
    }
}
