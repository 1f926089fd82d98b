using System.Text;
using Stressloop.Support;

namespace Stressloop.Config.Tests;

public sealed class TextFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("latin1", false, "\r\n")]
    public void A_file_reads_the_same_however_it_was_saved(string name, bool mark, string newLine)
    {
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(scratch.PathOf("a"), [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Oven.Valid.ReplaceLineEndings(newLine))]);

        Assert.Equal(Oven.Valid, TextFile.Read(scratch.PathOf("a"), 10_000));
    }

    [Theory]
    [InlineData("absent", "no such file")]
    [InlineData(".", "is a folder")]
    [InlineData("large", "limit of 1 KiB")]
    [InlineData("/dev/zero", "limit of 1 KiB")]
    [InlineData("binary", "not a text file")]
    [InlineData("workbook", "workbook")]
    public void What_is_not_a_text_file_is_named(string name, string cause)
    {
        scratch.Write("large", new string('a', 1025));
        scratch.Write("binary", "\u007fELF\0\0\u0001a");
        scratch.Write("workbook", "PK\u0003\u0004abc");

        Assert.Contains(cause, Assert.Throws<InputException>(() => TextFile.Read(scratch.PathOf(name), 1024)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_atomic_write_replaces_the_text_and_leaves_no_draft()
    {
        string path = scratch.Write("a", "old");

        TextFile.WriteAtomically(path, "new");

        Assert.Equal("new", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(scratch.Folder));
    }

    public void Dispose() => scratch.Dispose();
}
