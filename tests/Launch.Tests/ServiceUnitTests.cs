using System.Text.RegularExpressions;
using Stressloop.Support;

namespace Stressloop.Launch.Tests;

public sealed class ServiceUnitTests
{
    /// <summary>systemd does not start a unit that names a group which is missing. Every Debian has dialout, and the package makes its own.</summary>
    [Theory]
    [InlineData("packaging/stressloop.service")]
    [InlineData("docs/install.md")]
    public void No_group_is_named_that_a_machine_may_lack(string file)
    {
        var lines = Regex.Matches(File.ReadAllText(Repo.PathOf(file)), "^(?:Supplementary)?Groups?=(.*)$", RegexOptions.Multiline);

        Assert.Empty(lines.SelectMany(line => line.Groups[1].Value.Split(' ')).Except(["dialout", "stressloop"]));
    }
}
