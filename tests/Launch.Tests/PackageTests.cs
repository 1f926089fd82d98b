using System.Text.RegularExpressions;
using Stressloop.Hil.Scenarios;
using Stressloop.Launch.Specimens;
using Stressloop.Launch.Verdicts;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Launch.Tests;

public sealed class PackageTests
{
    /// <summary>systemd does not start a unit that names a group which is missing. Every Debian has dialout, and the package makes its own.</summary>
    [Theory]
    [InlineData("packaging/stressloop.service")]
    [InlineData("packaging/stressloop-page.service")]
    [InlineData("packaging/stressloop-line.service")]
    [InlineData("docs/install.md")]
    public void No_group_is_named_that_a_machine_may_lack(string file)
    {
        var lines = Regex.Matches(File.ReadAllText(Repo.PathOf(file)), "^(?:Supplementary)?Groups?=(.*)$", RegexOptions.Multiline);

        Assert.Empty(lines.SelectMany(line => line.Groups[1].Value.Split(' ')).Except(["dialout", "stressloop"]));
    }

    [Fact]
    public void Every_specimen_of_the_rehearsals_list_is_certified()
    {
        var config = RigConfig.Load(Repo.PathOf("config/hydraulic/hot-steel.toml"));

        Assert.All(
            BatchList.Read(Repo.PathOf("config/hydraulic/three.csv")).Rows,
            row => Assert.Equal("It is certified.", Reload.DecideSpecimen(config, row.Order).Reason));
    }

    [Fact]
    public void The_installed_manual_has_no_dead_link_and_every_scenario_loads_from_where_it_is_installed()
    {
        using var tree = new Scratch();
        string manual = tree.PathOf("usr/share/doc/stressloop");
        Assert.Equal(0, Child.Run(Repo.PathOf("packaging/contents"), tree.Folder).ExitCode);

        var links = Child.Run(Repo.PathOf("packaging/dead-links"), manual);
        Assert.True(links.ExitCode == 0, links.Output);
        Assert.Equal(NamesIn(Repo.PathOf("hil-bench")), NamesIn(tree.PathOf("usr/share/stressloop/hil-bench")));

        File.Delete(Path.Combine(manual, "config"));
        Assert.Equal(1, Child.Run(Repo.PathOf("packaging/dead-links"), manual).ExitCode);

        static IEnumerable<string> NamesIn(string folder) => ScenarioFinder.Load(folder).Select(scenario => scenario.Name);
    }
}
