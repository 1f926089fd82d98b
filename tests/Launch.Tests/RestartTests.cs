using Stressloop.Controller;
using Stressloop.Hal;
using Stressloop.Harness;
using Stressloop.Results;
using Stressloop.Runtime.Edits;
using Stressloop.Support;

namespace Stressloop.Launch.Tests;

/// <summary>A controller does not take things to be as they were: after a restart, a freeze, or an edit behind its back.</summary>
[Collection("real time")]
public sealed class RestartTests
{
    private const string Patience = "[safety]\nstale_ms = 20000\nmax_missed_cycles = 10000\nmax_missed_percent = 95\nwatchdog_ms = 10000\n";

    private static readonly string Alloy =
        UntestedAlloy.Text.With("[press.material]", Patience + "[press]\nheartbeat_timeout_ms = 2000\n[press.material]").With("= 0.3 }", "= 0.05 }");

    [Fact]
    public void A_specimen_is_not_formed_as_another_or_twice_after_a_restart_or_a_new_reference()
    {
        using var site = new Site(Alloy);
        string url = $"modbus-tcp://127.0.0.1:{Child.FreePort()}";
        site.Start("plant", site.Config, "--listen", url).WaitFor("Serving");
        var (run, client) = site.Controller("State: ready", "--connect", url);
        void Restart()
        {
            run.Signal("KILL");
            run.Finish();
            (run, client) = site.Controller("State: ready", "--connect", url);
        }

        Assert.Null(client.Load("specimen = { id = 'B-2', diameter_mm = 9.5 }").Refusal);
        Restart();
        Assert.Contains("has been restarted since", client.Start().Refusal, StringComparison.Ordinal);

        // The operator insists on the config's own specimen, A-1.
        Assert.Null(client.Start(force: true).Refusal);
        string result = client.Until(now => now is { State: not ControlState.Running, ResultPending: false }).LastResult!;
        Assert.True(SavedResult.Read(result).Summary.Simulated);
        Assert.Null(client.Reference(Ends.Zero).Refusal);
        Assert.Contains("has been used", client.Start().Refusal, StringComparison.Ordinal);
        Restart();
        Assert.Contains("has been used", client.Start().Refusal, StringComparison.Ordinal);
        Assert.False(client.Load("specimen.id = 'B-3'").SpecimenUsed);

        run.Signal("TERM");
        run.Finish();
        var byItself = site.Run("run", site.Config, "--connect", url, "--start");
        Assert.Equal(2, byItself.ExitCode);
        Assert.Contains("specimen B-3", byItself.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void An_edited_machine_file_needs_a_restart_and_a_start_that_waited_expires()
    {
        static string Example(string name) => File.ReadAllText(Repo.PathOf($"config/screw/{name}.toml"));
        using var site = new Site(Example("hot-steel") + Patience);
        site.Scratch.Write("machine.toml", Example("machine"));
        var (run, client) = site.Controller("State: ready", "--wait");

        site.Scratch.Write("machine.toml", Example("machine").With("force_kn = 16", "force_kn = 26"));
        Assert.Contains("machine.toml has changed", client.Start().Refusal, StringComparison.Ordinal);
        site.Scratch.Write("rig.toml", site.Text.With("target_stress_mpa = 65", "target_stress_mpa = 64"));
        Assert.Equal(EditVerdict.NeedsRestart, client.Until(now => now.Edits == 1).LastEdit!.Verdict);
        Assert.Contains("machine file has changed", client.Load("specimen.id = 'B'").Refusal, StringComparison.Ordinal);

        run.Signal("STOP");
        using var thaw = new Timer(_ => run.Signal("CONT"), null, 1700, Timeout.Infinite);
        Assert.Contains("has expired", client.Start(force: true).Refusal, StringComparison.Ordinal);
        Assert.NotEqual(ControlState.Running, client.Status().State);
    }
}
