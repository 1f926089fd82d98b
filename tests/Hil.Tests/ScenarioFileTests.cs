using System.Text;
using CsCheck;
using Stressloop.Config;
using Stressloop.Hil.Scenarios;
using Stressloop.Support;

namespace Stressloop.Hil.Tests;

public sealed class ScenarioFileTests : IDisposable
{
    private const string Expect = "expect = [{ that = 'never_exceeds', stress_mpa = 100 }]";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_fault_of_Modbus_is_skipped_on_EtherCAT_and_reported_so()
    {
        var bench = new ScenarioRunner().InRealTime(ScenarioFinder.Load(Repo.PathOf("hil-bench/link/device-error.toml")), Live.BenchLink.EtherCat);
        Output.JUnitReport.Save(bench, scratch.PathOf("junit.xml"));

        Assert.Equal("0 passed, 0 failed, 1 skipped", bench.Summary);
        Assert.Contains("<skipped message=\"has a fault that only a Modbus", File.ReadAllText(scratch.PathOf("junit.xml")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "expect: is missing, so the scenario could never fail")]
    [InlineData("expect = []", "could never fail")]
    [InlineData("[[expects]]\nthat = 'settles'", "the nearest is `expect`")]
    [InlineData("expect = [{ that = 'setles' }]", "nearest: \"settles\"")]
    [InlineData("expect = [{ that = 'never_exceeds' }]", "claims nothing")]
    [InlineData("expect = [{ that = 'rams_rest', by_s = 0.5, until_s = 0.5 }]", "is not after `by_s`")]
    [InlineData("expect = [{ that = 'trips', cause = 'none', after_s = 0, within_cycles = 1 }]", "expect[1].cause")]
    [InlineData("expect = [{ that = 'refused' }, { that = 'finishes' }]", "no run to judge")]
    [InlineData(Expect + "\nevent = [{ do = 'fracture', at_s = 1 }]", "event[1].at_s: is not before `duration_s`")]
    [InlineData(Expect + "\nevent = [{ do = 'fractur', at_s = 0 }]", "nearest: \"fracture\"")]
    [InlineData(Expect + "\ngerms = [1, 2, 3]", "has 2 germs")]
    [InlineData(Expect + "\ngerms = [1]\nseed = 1", "keep one of them")]
    [InlineData(Expect + "\nset = ['kappa = 1']", "write table.key = value")]
    [InlineData(Expect + "\nset = ['control.kapa = [1, 1]']", ":5: set: control.kapa: is not known here; the nearest is `kappa`")]
    public void A_slip_is_named(string body, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Scenarios.Parse(body)).Message, StringComparison.Ordinal);

    [Fact]
    public void A_run_too_long_to_keep_is_refused() =>
        Assert.Contains("write at most 2000", Assert.Throws<InputException>(() => Scenarios.Parse(Expect, durationS: 3000)).Message,
            StringComparison.Ordinal);

    [Theory]
    [InlineData("slip.toml", "format = 1\nconfg = 'rig.toml'\nduration = 1\n[[expct]]\nthat = 'finishes'\n")]
    [InlineData("slip.toml", "")]
    [InlineData("slip.toml", "[[expect\n")]
    [InlineData("slip.TOML", "format = 1\n")]
    [InlineData("slip.tml", "")]
    [InlineData("slip.toml.txt", "")]
    public void A_misspelt_scenario_beside_a_good_one_is_an_error(string name, string text)
    {
        scratch.Write("good.toml", Scenarios.Text(Expect));
        scratch.Write(name, text);

        Assert.Contains(name, Assert.Throws<InputException>(() => ScenarioFinder.Load(scratch.Folder)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("config/hydraulic/hot-steel.toml")]
    [InlineData("config/hydraulic/dummy.toml")]
    [InlineData("config/hydraulic/machine.toml")]
    [InlineData("tests/Hal.Tests/Fixtures/version-1.calibration.toml")]
    public void A_rigs_own_files_beside_a_scenario_are_left_alone(string file)
    {
        scratch.Write("good.toml", Scenarios.Text(Expect));
        File.Copy(Repo.PathOf(file), scratch.PathOf("other.toml"));

        Assert.Equal("good", Assert.Single(ScenarioFinder.Load(scratch.Folder)).Name);
    }

    [Fact]
    public void A_folder_with_configs_alone_is_an_error()
    {
        File.Copy(Repo.PathOf("hil-bench/rigs/soft-bar.toml"), scratch.PathOf("rig.toml"));

        Assert.Contains("holds no scenario", Assert.Throws<InputException>(() => ScenarioFinder.Load(scratch.Folder)).Message,
            StringComparison.Ordinal);
        Assert.Contains("is a rig's config", Assert.Throws<InputException>(() => ScenarioFinder.Load(scratch.PathOf("rig.toml"))).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void A_scenario_saved_on_windows_reads_like_a_clean_one()
    {
        string text = Scenarios.Text("description = 'Stauchung bei 1100 °C'\n" + Expect).ReplaceLineEndings("\r\n");
        File.WriteAllText(scratch.PathOf("a.toml"), text, Encoding.Unicode);
        File.WriteAllText(scratch.PathOf("b.toml"), text, Encoding.Latin1);

        Assert.Equal(
            ["Stauchung bei 1100 °C", "Stauchung bei 1100 °C"], ScenarioFinder.Load(scratch.Folder).Select(each => each.Description));
    }

    [Theory]
    [InlineData("[a]\nk = 1 # old\n[b]\nk = 2\n", "b", "k", "3", "[a]\nk = 1 # old\n[b]\nk = 3\n")]
    [InlineData("[a]\nk = [\n  [1, 2], # ]\n]\nm = 1\n", "a", "k", "3", "[a]\nk = 3\nm = 1\n")]
    [InlineData("[a]\nk = [0.0\nm = [1]\n", "a", "k", "[1]", "[a]\nk = [1]\nm = [1]\n")]
    [InlineData("[a]\n# k = 1\nkk = 1\n", "a", "k", "3", "[a]\nk = 3\n# k = 1\nkk = 1\n")]
    [InlineData("[a]\nk = 1\nm = 2\n", "a", "k", null, "[a]\nm = 2\n")]
    [InlineData("[a]\nk = 1\n", "b", "k", "2", "[a]\nk = 1\n\n[b]\nk = 2\n")]
    [InlineData("[a]\n[[a.k]]\nx = 1\n[b]\n", "a", "k", "[]", "[a]\nk = []\n[b]\n")]
    public void A_change_touches_its_own_key_alone(string before, string table, string key, string? value, string after) =>
        Assert.Equal(after, ConfigChange.Apply(before, [new ConfigChange(table, key, value)]));

    [Fact]
    public void A_damaged_scenario_loads_or_is_refused_but_never_crashes()
    {
        string text = Scenarios.Text("set = ['control.filter_ms = 1']\nevent = [{ do = 'noise', at_s = 0, stress_mpa = 1 }]\n" + Expect);
        int refused = 0;

        Gen.Select(Gen.Int[0, text.Length - 4], Gen.Int[0, 3], Gen.Char["=[]{}'\".,-#09ex \n"]).Sample(
            (at, cut, put) =>
            {
                var thrown =
                    Record.Exception(() => Scenario.Load(scratch.Write("case.toml", text.Remove(at, cut).Insert(at, $"{put}")), "case"));
                refused += thrown is null ? 0 : 1;
                return thrown is null or InputException;
            },
            seed: "0N0XIzNsQ0O2",
            iter: 300,
            threads: 1);

        Assert.InRange(refused, 1, 300);
    }
}
