using Stressloop.Harness;
using Stressloop.Support;

namespace Stressloop.Launch.Tests;

[Collection("real time")]
public sealed class LogTests
{
    private const string TimedLine = @"^\d\d:\d\d:\d\d\.\d{3} INFO ";

    [Fact]
    public void A_sites_nlog_config_gets_the_log_and_is_not_watched()
    {
        using var site = new Site();
        string log = site.Scratch.PathOf("site.log");
        string Rules(string prefix) => $$"""
            <nlog autoReload="true">
              <targets async="true">
                <target type="File" name="file" fileName="{{log}}" layout="{{prefix}} ${level} ${message}" />
              </targets>
              <rules><logger name="*" minlevel="Info" writeTo="file" final="true" /></rules>
            </nlog>
            """;
        site.Scratch.Write("NLog.config", Rules("first"));
        var (run, client) = site.Controller("State: running");

        site.Scratch.Write("NLog.config", Rules("second"));
        run.WaitUntil(() => client.Status().UptimeS > 2, "time for a reload");
        run.Signal("TERM");

        var summary = run.Finish().Json;
        Assert.Equal((0, 0), (summary.GetProperty("allocated_bytes").GetInt64(), summary.GetProperty("collections").GetInt32()));
        string[] lines = File.ReadAllLines(log);
        Assert.All(lines, line => Assert.StartsWith("first ", line, StringComparison.Ordinal));
        Assert.StartsWith("first Info State: ready", lines[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_sites_console_replaces_the_programs_and_leaves_standard_output_alone()
    {
        using var site = new Site();
        site.Scratch.Write("nlog.config", """
            <nlog>
              <targets async="true"><target type="Console" name="console" layout="site: ${message}" /></targets>
              <rules><logger name="*" writeTo="console" /></rules>
            </nlog>
            """);
        string config = site.Scratch.Write("forged\nline.toml", site.Text);

        var run = site.Run("run", config, "--duration", "0.1", "--json");

        Assert.True(run.Json.GetProperty("certified").GetBoolean());
        Assert.All(run.Errors.TrimEnd().Split('\n'), line => Assert.StartsWith("site: ", line, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("<nlog><targets>")]
    [InlineData("<nlog><targets><target type=\"Fiel\" name=\"file\" /></targets></nlog>")]
    public void A_broken_nlog_config_is_named_before_anything_runs(string text)
    {
        using var site = new Site();
        string path = site.Scratch.Write("nlog.config", text);

        var run = site.Run("run", site.Config, "--duration", "0.1");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains($"{path}: ", run.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("$(stat -L -c %d:%i /proc/$$/fd/2)", "^<6>")]
    [InlineData("$(stat -L -c %d /proc/$$/fd/2):1", TimedLine)]
    [InlineData("1:$(stat -L -c %i /proc/$$/fd/2)", TimedLine)]
    public void Only_the_stream_that_the_journal_names_gets_priorities_in_place_of_times(string stream, string firstLine)
    {
        using var site = new Site();
        string script = $"JOURNAL_STREAM={stream} exec \"$0\" run \"$1\"";

        using var run = new Child("sh", ["-c", script, Child.Program, site.Config], site.Environment);

        run.WaitFor("Certifying");
        Assert.Matches(firstLine, run.Text);
    }
}
