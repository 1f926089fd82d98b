using System.Net.Sockets;
using System.Text;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Harness;
using Stressloop.Runtime.Edits;
using Stressloop.Runtime.Remote;
using Stressloop.Support;

namespace Stressloop.Launch.Tests;

[Collection("real time")]
public sealed class RunCommandTests
{
    [Fact]
    public void A_run_in_a_German_locale_holds_the_target_and_its_recording_replays()
    {
        using var site = new Site();
        site.Environment["LC_ALL"] = site.Environment["LANG"] = "de_DE.UTF-8";
        var (record, csv, plot) = (site.Scratch.PathOf("a.slrec"), site.Scratch.PathOf("a.csv"), site.Scratch.PathOf("out/a.png"));
        var run = site.Run("run", site.Config, "--duration", "0.5", "--json", "--record", record, "--csv", csv, "--plot", plot);

        Assert.True(run.ExitCode == 0, run.Errors);
        Assert.Equal(70, run.Json.GetProperty("stress_mpa")[0].GetDouble(), 0.05);
        Assert.Equal((0, 0), (run.Json.GetProperty("allocated_bytes").GetInt32(), run.Json.GetProperty("collections").GetInt32()));
        Assert.True(run.Json.GetProperty("seconds").GetDouble() is >= 0.5 and < 4);
        string[] rows = File.ReadAllLines(csv);
        Assert.Equal(run.Json.GetProperty("cycles").GetInt32() + 1, rows.Length);
        Assert.Contains(",idle,,70,66.5,66.5,", rows[1], StringComparison.Ordinal);
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(plot)[1..4]);
        Assert.True(site.Run("replay", record, "--json").Json.GetProperty("identical").GetBoolean());
    }

    [Fact]
    public void An_uncertified_gain_is_refused_and_trips_when_forced()
    {
        using var site = new Site(Configs.Steel.With("0.005", "2").With("limits", "# limits"));
        var refused = site.Run("run", site.Config, "--duration", "1", "--json");
        Assert.Equal((1, 0), (refused.ExitCode, refused.Json.GetProperty("cycles").GetInt32()));

        var forced = site.Run("run", site.Config, "--uncertified", "--exit-on-trip", "--json");
        Assert.Equal((3, "tripped"), (forced.ExitCode, forced.Json.GetProperty("state").GetString()));
        Assert.Equal(
            (0, 0), (forced.Json.GetProperty("allocated_bytes").GetInt32(), forced.Json.GetProperty("compiled_methods").GetInt32()));
        Assert.Contains("that verdict stands", forced.Errors, StringComparison.Ordinal);
        Assert.True(File.Exists(forced.Json.GetProperty("trip_recording").GetString()));
    }

    [Theory]
    [InlineData("--duration", "0,5", "decimal comma")]
    [InlineData("--record", "CONFIG", "would be lost")]
    public void Bad_input_is_refused_before_anything_runs(string option, string value, string message)
    {
        using var site = new Site();
        var run = site.Run("run", site.Config, option, value.Replace("CONFIG", site.Config, StringComparison.Ordinal));
        Assert.Equal((2, site.Text), (run.ExitCode, File.ReadAllText(site.Config)));
        Assert.Contains(message, run.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Edits_take_effect_or_are_refused_while_the_loop_runs_and_a_rollback_undoes_them()
    {
        using var site = new Site();
        var (run, client) = site.Controller("State: running");
        ControllerStatus Save(string text, Action<string, string> write)
        {
            int edits = client.Status().Edits;
            write(site.Config, text);
            run.WaitUntil(() => client.Status().Edits > edits, "a verdict");
            return client.Status();
        }

        Assert.NotNull(client.Rollback().Refusal);
        Assert.Equal(EditVerdict.Accepted, Save(site.Text.With("= 70", "= 75"), TextFile.WriteAtomically).LastEdit!.Verdict);
        run.WaitUntil(() => client.Status().TargetMpa == 75, "the new target");
        var refused = Save(site.Text.With("0.005", "2"), File.WriteAllText);
        Assert.Equal((EditVerdict.Refused, 75.0, 0.005), (refused.LastEdit!.Verdict, refused.TargetMpa, refused.GainMmSPerMpa[0]));
        Assert.Contains("= 75", client.InForce().ConfigText, StringComparison.Ordinal);
        Assert.Equal(70, site.Run("ctl", "rollback", "--config", site.Config, "--json").Json.GetProperty("target_mpa").GetDouble());

        run.Signal("TERM");
        var end = run.Finish();
        Assert.Equal((0, 0), (end.ExitCode, end.Json.GetProperty("collections").GetInt32()));
        Assert.Collection(
            File.ReadAllLines(Path.Combine(site.State, "changes.jsonl")),
            line => Assert.Matches("\"accepted\".*\"old\":\"70\",\"new\":\"75\"", line),
            line => Assert.Contains("\"refused\"", line, StringComparison.Ordinal),
            line => Assert.Matches("\"rolled_back\".*\"old\":\"75\",\"new\":\"70\"", line));
        Assert.Equal(0, site.Run("replay", Path.Combine(site.State, "recordings")).ExitCode);
    }

    [Fact]
    public void A_frozen_controller_trips_and_is_brought_back_by_reset_jog_and_start()
    {
        using var site =
            new Site(Configs.Steel + "[safety]\nmax_missed_cycles = 600\nmax_missed_percent = 95\n[press]\nheartbeat_timeout_ms = 600\n");
        var (run, client) = site.Controller("State: running");
        run.Signal("STOP");
        Thread.Sleep(800);
        run.Signal("CONT");
        run.WaitUntil(() => client.Status().Fault == Fault.Overrun, "the trip");

        Assert.Equal(1, site.Run("ctl", "start", "--socket", client.SocketPath).ExitCode);
        Assert.Equal(ControlState.Ready, client.Reset().State);
        double before = client.Status().PositionMm[0];
        var jog = site.Run("ctl", "jog", "--velocity", "-0.05", "--duration", "0.2", "--socket", client.SocketPath, "--json");
        Assert.InRange(jog.Json.GetProperty("position_mm")[0].GetDouble() - before, -0.05, -0.005);
        Assert.Equal(ControlState.Running, client.Start().State);
        run.Signal("TERM");
        Assert.Equal(0, run.Finish().ExitCode);
    }

    [Fact]
    public void A_service_reports_to_systemd_and_keeps_its_socket_from_other_users()
    {
        using var site = new Site();
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 120_000 };
        systemd.Bind(new UnixDomainSocketEndPoint(site.Environment["NOTIFY_SOCKET"] = site.Scratch.PathOf("notify")));
        (site.Environment["WATCHDOG_USEC"], site.Environment["RUNTIME_DIRECTORY"]) = ("3000000", site.Scratch.Folder);
        var run = site.Start("run", site.Config);
        var awaited = new HashSet<string> { "STATUS=certifying", "EXTEND_TIMEOUT_USEC=60000000", "READY=1", "WATCHDOG=1", "STATUS=running" };
        for (var message = new byte[100]; awaited.Count > 0;)
            awaited.Remove(Encoding.ASCII.GetString(message, 0, systemd.Receive(message)));

        string socket = site.Scratch.PathOf("control.sock");
        Assert.Equal("660", Child.Run("stat", "-c", "%a", socket).Output.Trim());
        Assert.Throws<InputException>(() => new ControlSocket(socket));
        run.Signal("TERM");
        Assert.Equal((0, false), (run.Finish().ExitCode, File.Exists(socket)));
    }

    [Fact]
    public void Latency_counts_every_wake_up_in_its_histogram()
    {
        var answer = Child.RunStressloop("latency", "--period-us", "1000", "--duration", "0.2", "--json").Json;
        long cycles = answer.GetProperty("cycles").GetInt64();
        Assert.Equal(cycles, answer.GetProperty("histogram").EnumerateArray().Sum(bin => bin.GetProperty("count").GetInt64()));
        Assert.True(cycles + answer.GetProperty("overruns").GetInt64() >= 200);
        Assert.InRange(
            answer.GetProperty("latency_us").GetProperty("p50").GetDouble(),
            1e-3,
            answer.GetProperty("latency_us").GetProperty("max").GetDouble());
    }
}
