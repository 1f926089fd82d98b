using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Stressloop.Support;
using static Stressloop.Harness.PressConfigs;

namespace Stressloop.Launch.Tests;

[Collection("real time")]
public sealed class PlantCommandTests : IDisposable
{
    private const string AnyPort = "modbus-tcp://127.0.0.1:0";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Mbpoll_reads_the_press_and_a_command_without_a_heartbeat_is_stopped()
    {
        using var plant = Serve(Soft, AnyPort, out string url);
        string[] link = ["-p", url.Split(':')[^1], "127.0.0.1"];
        Assert.Equal([66.5, 66.5, 0, 0], Mbpoll(["-t", "3:float", "-B", "-r", "0", "-c", "4", .. link]));
        Assert.Equal([0x5303], Mbpoll(["-t", "3", "-r", "8", .. link]));

        // 10 mm/s on the left is 0x4120_0000.
        Mbpoll(["-t", "4", "-r", "0", .. link, "0x4120", "0", "0", "0", "1", "7"]);
        plant.WaitFor("the watchdog stopped the press");
        plant.WaitUntil(() => Mbpoll(["-t", "3:float", "-B", "-r", "4", .. link])[0] > 0.9999, "the ram's 100 ms of travel");
        Assert.Equal([0x5301], Mbpoll(["-t", "3", "-r", "8", .. link]));

        var summary = End(plant);
        Assert.Equal(1, summary.GetProperty("watchdog_stops").GetInt32());
        Assert.Equal(1, summary.GetProperty("position_mm")[0].GetDouble(), 1e-4);
    }

    [Fact]
    public void Mbpoll_reads_the_press_over_a_serial_line()
    {
        string near = scratch.PathOf("near"), far = scratch.PathOf("far");
        using var cable = new Child("socat", [$"pty,raw,echo=0,link={near}", $"pty,raw,echo=0,link={far}"]);
        cable.WaitUntil(() => File.Exists(near) && File.Exists(far), "both ends of the cable");
        using var plant = Serve(Soft, $"modbus-rtu://{near}?baud=115200", out _);
        Assert.Equal([66.5, 66.5], Mbpoll(["-m", "rtu", "-b", "115200", "-P", "none", "-t", "3:float", "-B", "-r", "0", "-c", "2", far]));
    }

    [Fact]
    public void A_controller_in_another_process_holds_the_target()
    {
        // The limits on lost time are raised so that a busy machine does not end the run.
        string config = Soft + Field + """
            terms = 2
            degree = 2
            [press]
            heartbeat_timeout_ms = 2000
            [safety]
            stale_ms = 2000
            max_missed_cycles = 2000
            """;
        using var plant = Serve(config, AnyPort, out string url);
        var run = Child.RunStressloop(
            "run", scratch.PathOf("press.toml"), "--connect", url, "--start", "--duration", "4", "--state-dir", scratch.Folder, "--json");
        Assert.True(run.ExitCode == 0, run.Errors);
        Assert.All(run.Json.GetProperty("stress_mpa").EnumerateArray(), stress => Assert.Equal(70, stress.GetDouble(), 0.7));

        var summary = End(plant);
        Assert.Equal(0, summary.GetProperty("watchdog_stops").GetInt32());
        Assert.Equal(0, summary.GetProperty("velocity_mm_s")[0].GetDouble(), 1.0);
        Assert.Equal(6, summary.GetProperty("population").GetProperty("modes").GetInt32());
    }

    [Fact]
    public void It_says_when_it_has_missed_real_time()
    {
        using var plant = Serve(Soft, AnyPort, out string url);
        Mbpoll(["-t", "4", "-r", "4", "-p", url.Split(':')[^1], "127.0.0.1", "1"]);
        plant.WaitFor("The drives were enabled");
        plant.Signal("STOP");
        Thread.Sleep(300);
        plant.Signal("CONT");
        plant.WaitFor("missed real time");
        Assert.True(End(plant).GetProperty("missed_cycles").GetInt64() > 250);
    }

    [Fact]
    public void It_ends_by_itself_after_its_duration()
    {
        var outcome = Child.RunStressloop("plant", scratch.Write("press.toml", Soft), "--listen", AnyPort, "--duration", "0.3");
        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("66.500 left", outcome.Output);
    }

    [Theory]
    [InlineData("terms = 8\ndegree = 7", AnyPort, "too large for real time")]
    [InlineData("terms = 12\ndegree = 8", AnyPort, "125970 modes")]
    [InlineData("terms = 1", "127.0.0.1:5020", "modbus-tcp://HOST:PORT")]
    public void What_cannot_be_served_is_bad_input(string basis, string url, string cause)
    {
        var outcome = Child.RunStressloop("plant", scratch.Write("press.toml", Soft + Field + basis), "--listen", url, "--duration", "1");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cause, outcome.Errors);
    }

    private static double[] Mbpoll(string[] arguments)
    {
        var outcome = Child.Run("mbpoll", ["-0", "-1", "-o", "5", .. arguments]);
        Assert.True(outcome.ExitCode == 0, outcome.Output + outcome.Errors);
        return [.. Regex.Matches(outcome.Output, @"\[\d+\]:\s+(\S+)").Select(line => double.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture))];
    }

    private static JsonElement End(Child plant)
    {
        plant.Signal("TERM");
        var outcome = plant.Finish();
        Assert.Equal(0, outcome.ExitCode);
        return outcome.Json;
    }

    private Child Serve(string config, string listen, out string url)
    {
        var plant = Child.Stressloop("plant", scratch.Write("press.toml", config), "--listen", listen, "--duration", "300", "--json");
        plant.WaitFor("The specimen waits");
        url = Regex.Match(plant.Text, @"modbus-\S+").Value;
        return plant;
    }
}
