using System.Xml.Linq;
using Stressloop.Support;

namespace Stressloop.Hil.Tests;

public sealed class HilCommandTests : IDisposable
{
    private const string Passes = "expect = [{ that = 'never_exceeds', stress_mpa = 100 }]";
    private const string Fails = "expect = [{ that = 'never_exceeds', stress_mpa = 1 }]";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_failure_shows_in_the_status_and_in_every_report_where_names_stay_text()
    {
        const string Name = "<img src=x> & [red]\u001b[2J";
        scratch.Write($"{Name}.toml", Scenarios.Text("description = '<script>alert(1)</script>'\n" + Fails));
        scratch.Write("good.toml", Scenarios.Text(Passes));
        scratch.Write("live.toml", Scenarios.Text("ways = ['real_time']\n" + Fails));

        var outcome = Child.RunStressloop(
            "hil", scratch.Folder, "--json", "--junit", scratch.PathOf("out/hil.xml"), "--html", scratch.PathOf("out/hil.html"));

        Assert.Equal(1, outcome.ExitCode);
        Assert.Equal([1, 1, 1], new[] { "passed", "failed", "skipped" }.Select(field => outcome.Json.GetProperty(field).GetInt32()));
        Assert.DoesNotContain("\u001b[2J", outcome.Errors, StringComparison.Ordinal);
        var failure = Assert.Single(XDocument.Load(scratch.PathOf("out/hil.xml")).Descendants("failure"));
        Assert.Equal("<img src=x> & [red] [2J", failure.Parent!.Attribute("name")!.Value);
        Assert.Contains("stress never exceeds 1 MPa", failure.Value, StringComparison.Ordinal);
        string page = File.ReadAllText(scratch.PathOf("out/hil.html"));
        Assert.Contains("&lt;script&gt;", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("<script|<img src=x|src=\"(?!data:)", page);
        Assert.Contains("data:image/png", page, StringComparison.Ordinal);
    }

    [Fact]
    public void The_command_that_a_campaign_prints_replays_its_worst_specimen()
    {
        string file = scratch.Write(
            "it's a case.toml", Scenarios.Text("expect = [{ that = 'settles', by_s = 0.1, within_mpa = 2 }]", durationS: 0.2));

        var campaign =
            Child.RunStressloop("hil", file, "--campaign", "20", "--shard", "2/2", "--json", "--html", scratch.PathOf("hil.html"));
        var worst = campaign.Json.GetProperty("scenarios")[0];
        var replay =
            Child.Run("sh", "-c", $"'{AppContext.BaseDirectory}'{worst.GetProperty("campaign").GetProperty("replay").GetString()} --json");

        Assert.Equal(0, campaign.ExitCode);
        Assert.Equal(10, worst.GetProperty("campaign").GetProperty("specimens").GetInt32());
        Assert.Equal(worst.GetProperty("expectations").GetRawText(),
            replay.Json.GetProperty("scenarios")[0].GetProperty("expectations").GetRawText());
    }

    [Fact]
    public void A_bench_on_which_nothing_ran_does_not_pass()
    {
        Assert.Equal(2, Child.RunStressloop("hil", scratch.Folder).ExitCode);
        Assert.Equal(1, Child.RunStressloop("hil", scratch.Write("live.toml", Scenarios.Text("ways = ['real_time']\n" + Passes))).ExitCode);
    }

    [Theory]
    [InlineData("--real-time --campaign 5", "do not go together")]
    [InlineData("--without-trip link", "the nearest is `link_lost`")]
    [InlineData("--junit SCENARIO", "would be lost")]
    public void Options_that_make_no_sense_are_refused(string options, string message)
    {
        string file = scratch.Write("case.toml", Scenarios.Text(Passes));

        var outcome = Child.RunStressloop(["hil", file, .. options.Split(' ').Select(word => word == "SCENARIO" ? file : word)]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors, StringComparison.Ordinal);
    }
}
