using Stressloop.Support;

namespace Stressloop.Cli.Tests;

public sealed class PowerCutTests
{
    [Fact]
    public void A_saved_file_is_flushed_then_renamed_and_then_its_folder_is_flushed()
    {
        using var scratch = new Scratch();
        string spy = scratch.PathOf("disk-calls.so");
        Assert.Equal(0, Child.Run("gcc", "-shared", "-fPIC", "-o", spy, Repo.PathOf("tests/Cli.Tests/disk-calls.c")).ExitCode);

        var saved = Child.Run("env", $"LD_PRELOAD={spy}", Child.Program, "schema", "--out", scratch.PathOf("rig.schema.json"));

        Assert.StartsWith("flush file\nrename\nflush folder\n", saved.Errors, StringComparison.Ordinal);
    }
}
