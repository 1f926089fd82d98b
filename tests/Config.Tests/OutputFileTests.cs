using Stressloop.Support;

namespace Stressloop.Config.Tests;

public sealed class OutputFileTests
{
    [Theory]
    [InlineData("notes.txt/plot.png")]
    [InlineData("notes.txt/new/plot.png")]
    public void A_file_that_cannot_be_made_is_refused_before_the_work(string name)
    {
        using var scratch = new Scratch();
        string obstacle = scratch.Write("notes.txt", "kept");

        var refusal = Assert.Throws<InputException>(() => OutputFile.Check("--plot", scratch.PathOf(name)));

        Assert.StartsWith("--plot: ", refusal.Message, StringComparison.Ordinal);
        Assert.Contains($"because {obstacle} is no folder", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Two_outputs_cannot_be_one_file()
    {
        using var scratch = new Scratch();

        var refusal = Assert.Throws<InputException>(
            () => OutputFile.CheckAll([], ("--csv", scratch.PathOf("a")), ("--plot", null), ("--html", scratch.PathOf("b/../a"))));

        Assert.Equal("--html: names the same file as --csv; name another", refusal.Message);
    }

    [Fact]
    public void A_file_in_folders_yet_to_be_made_passes_and_leaves_nothing_behind()
    {
        using var scratch = new Scratch();

        OutputFile.Check("--plot", scratch.PathOf("new/deeper/plot.png"));

        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }
}
