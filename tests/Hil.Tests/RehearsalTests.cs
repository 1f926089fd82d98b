using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.RegularExpressions;
using Stressloop.Support;

namespace Stressloop.Hil.Tests;

[Collection("real time")]
public sealed class RehearsalTests : IDisposable
{
    private const int Tripped = 3;

    private readonly Scratch scratch = new();

    /// <summary>With folders of its own, so that `ctl` and `fault` find this test's processes and no others.</summary>
    private Dictionary<string, string> Variables => new()
    {
        ["PATH"] = $"{AppContext.BaseDirectory}:{Environment.GetEnvironmentVariable("PATH")}",
        ["XDG_STATE_HOME"] = scratch.PathOf("home"),
        ["TMPDIR"] = scratch.Folder,
    };

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_guide_leads_to_a_hot_stroke_and_through_commissioning_in_five_commands()
    {
        string section = File.ReadAllText(Repo.PathOf("docs/install.md")).Split("\n## ").Single(each => each.StartsWith("A first stroke", StringComparison.Ordinal));
        string[] commands = [.. Regex.Matches(section, "```sh\n(.*?)\n```", RegexOptions.Singleline).SelectMany(block => block.Groups[1].Value.Split('\n'))];
        Assert.InRange(commands.Length, 1, 5);
        Assert.All(commands, command => Assert.Matches("^stressloop [^&;|<>]*$", command));

        foreach (string command in commands)
        {
            // The example keeps the product's own trips, which a machine that stalls sets off. Stalls can also widen a result's bounds.
            var outcome = Run(command);
            const string Stalled = "on (overrun|stale_data|link_lost|watchdog|drive_fault)|missed_cycles";
            for (int again = 0; again < 2 && outcome.ExitCode != 0 && Regex.IsMatch(outcome.Errors, Stalled); again++)
                outcome = Run(command);
            Assert.True(outcome.ExitCode == 0, $"{command}\n{outcome.Errors}{outcome.Output}");
        }

        Assert.True(File.Exists(scratch.PathOf(Regex.Match(section, @"rehearsal/\S+\.html").Value)));
        Assert.NotEqual(File.ReadAllText(Repo.PathOf("config/hydraulic/machine.toml")), File.ReadAllText(scratch.PathOf("rehearsal/machine.toml")));
        var summary = SummaryOf(Directory.GetDirectories(scratch.PathOf("rehearsal/results"), "0*").Max()!);
        Assert.True(summary.GetProperty("valid").GetBoolean());
        Assert.InRange(summary.GetProperty("plastic_strain").GetDouble(), 0.79, 0.83);
        Assert.InRange(summary.GetProperty("peak_flow_stress_mpa").GetDouble(), 64, 68);
    }

    [Fact]
    public void The_users_own_controller_trips_from_outside_touches_nothing_real_and_ends_with_the_rehearsal()
    {
        using var plc = new TcpListener(IPAddress.Loopback, 0);
        plc.Start();
        WriteSite(plc);

        // On a terminal, for its keys.
        using var terminal = Start("script -qec 'echo pid $$; exec stressloop rehearse site.toml' /dev/null");
        terminal.WaitFor("The page is at");
        Assert.True(Run("stressloop ctl status --json").Json.GetProperty("simulated").GetBoolean());
        Assert.Equal(0, Run("stressloop ctl specimen --id A-2 --length-mm 15.2").ExitCode);
        terminal.WaitFor("A new specimen is in the press");
        Type(terminal, 's');
        terminal.WaitFor("Touch");
        Assert.Contains("in force: emergency_stop", Run("stressloop fault emergency_stop").Output);
        terminal.WaitFor("on emergency_stop");
        Assert.Equal(1, Run("stressloop ctl reset").ExitCode);
        Type(terminal, 'e');
        terminal.WaitFor("Cleared: emergency_stop");
        Assert.Equal(0, Run("stressloop ctl reset").ExitCode);
        Type(terminal, 'l');
        terminal.WaitFor("on link_lost");
        Assert.Equal(Tripped, Run("stressloop ctl status").ExitCode);

        terminal.WaitFor("Result:");
        Assert.True(SummaryOf(scratch.PathOf("rehearsal/results/00001-A-2")).GetProperty("simulated").GetBoolean());
        Assert.Contains("SIMULATED", File.ReadAllText(scratch.PathOf("rehearsal/results/00001-A-2/report.html")));
        Assert.Contains("in use by another rehearsal", Run("stressloop rehearse site.toml").Errors);
        Assert.False(plc.Pending());
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder, "real*"));

        // Even a controller that cannot hear must not stay behind.
        Assert.Equal(0, Run("stressloop fault stall_controller").ExitCode);
        string rehearsal = Regex.Match(terminal.Text, @"pid (\d+)").Groups[1].Value;
        Assert.InRange(ProcessesInTheFolder().Count(), 4, 10);
        Child.Run("sh", "-c", $"kill -KILL {rehearsal}");
        Assert.True(SpinWait.SpinUntil(() => !ProcessesInTheFolder().Any(), TimeSpan.FromSeconds(60)));
    }

    [Fact]
    public void A_config_that_cannot_be_rehearsed_is_refused_and_leaves_nothing_behind()
    {
        var outcome = Run($"stressloop rehearse '{Repo.PathOf("config/plc.toml")}' --once");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("has no [recipe]", outcome.Errors);
        Assert.False(Directory.Exists(scratch.PathOf("rehearsal")));
    }

    private static JsonElement SummaryOf(string result) => JsonElement.Parse(File.ReadAllText(Path.Combine(result, "summary.json")));

    private static void Type(Child terminal, char key)
    {
        terminal.Input.Write(key);
        terminal.Input.Flush();
    }

    /// <summary>The hydraulic example as a site would have it: with a PLC, folders and a log. Its trips allow for a machine that stalls.</summary>
    private void WriteSite(TcpListener plc)
    {
        scratch.Write("machine.toml", File.ReadAllText(Repo.PathOf("config/hydraulic/machine.toml")) + $"""

            [hal.devices.plc]
            driver = "standard-map"
            url = "modbus-tcp://{plc.LocalEndpoint}"

            """);
        scratch.Write("site.toml", File.ReadAllText(Repo.PathOf("config/hydraulic/hot-steel.toml")) + """

            [runtime]
            state_dir = "real-state"
            results_dir = "real-results"
            socket = "real.sock"

            [safety]
            stale_ms = 1000
            max_missed_cycles = 2000

            [press]
            heartbeat_timeout_ms = 1000

            """);
        scratch.Write("nlog.config", $"""
            <nlog><targets><target name="site" type="File" fileName="{scratch.PathOf("real.log")}" /></targets>
            <rules><logger name="*" writeTo="site" /></rules></nlog>
            """);
    }

    private IEnumerable<string> ProcessesInTheFolder() => Directory.GetDirectories("/proc").Where(process =>
    {
        try
        {
            return new FileInfo(Path.Combine(process, "cwd")).LinkTarget == scratch.Folder;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    });

    private Child Start(string command) => new("sh", ["-c", $"exec {command}"], Variables, scratch.Folder);

    private Outcome Run(string command)
    {
        using var child = Start(command);
        child.Input.Close();
        return child.Finish(TimeSpan.FromMinutes(10));
    }
}
