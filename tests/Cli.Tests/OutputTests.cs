using Stressloop.Support;

namespace Stressloop.Cli.Tests;

public sealed class OutputTests
{
    [Fact]
    public void No_table_replaces_the_profile_that_the_config_names()
    {
        using var scratch = new Scratch();
        string Copy(string name) => scratch.Write(name, File.ReadAllText(Repo.PathOf($"config/{name}")));
        string config = Copy("hot-steel-profile.toml"), profile = Copy("hot-steel-profile.csv"), recording = scratch.PathOf("run.slrec");
        Child.RunStressloop("run", config, "--wait", "--duration", "0.05", "--record", recording, "--state-dir", scratch.PathOf("state"));

        string[][] commands = [["simulate", config], ["report", recording]];
        foreach (string[] command in commands)
            Assert.Contains("would be lost", Child.RunStressloop([.. command, "--csv", profile]).Errors, StringComparison.Ordinal);
        Assert.Equal(File.ReadAllText(Repo.PathOf("config/hot-steel-profile.csv")), File.ReadAllText(profile));
    }
}
