using Stressloop.Controller.Plans;
using Stressloop.Harness;
using Stressloop.Launch.Verdicts;
using Stressloop.Runtime.Edits;
using Stressloop.Setup;
using Stressloop.Support;

namespace Stressloop.Launch.Tests;

public sealed class ReloadTests
{
    private static readonly RigConfig Running = RigConfig.Parse(Configs.Steel, "rig.toml");
    private static readonly ControlPlan Plan = new VirtualRun(Configs.Steel, 1).Revision.Plan;

    [Fact]
    public void A_good_edit_gives_the_new_law_and_says_what_changed()
    {
        var decision = Reload.Decide(Running, Plan, Configs.Steel.With("= 70", "= 80.5").With("0.005", "0.01"));
        Assert.Equal(EditVerdict.Accepted, decision.Verdict);
        Assert.Equal((80.5, 0.01), (decision.Certificate!.Plan.TargetStressMpa, decision.Certificate.Plan.GainMmSPerMpa.Left));
        Assert.Equal(
            [new("control.gain_mm_s_per_mpa", "[0.005, 0]", "[0.01, 0]"), new KeyChange("control.target_stress_mpa", "70", "80.5")],
            decision.Changes);
    }

    [Fact]
    public void A_new_target_keeps_a_designed_gain()
    {
        string text = Configs.Steel.With("gain_mm", "# gain_mm");
        var plan = Reload.Decide(RigConfig.Parse(text, "rig.toml"), Plan, text.With("= 70", "= 80")).Certificate!.Plan;
        Assert.Equal((80, Plan.Law.GainMmSPerMpa), (plan.TargetStressMpa, plan.GainMmSPerMpa));
    }

    [Fact]
    public void No_edit_is_certified_on_a_machine_file_that_has_changed_since_the_start()
    {
        using var scratch = new Scratch();
        string machine = File.ReadAllText(Repo.PathOf("config/screw/machine.toml")), text = File.ReadAllText(Repo.PathOf("config/screw/hot-steel.toml"));
        scratch.Write("machine.toml", machine);
        var running = RigConfig.Load(scratch.Write("stroke.toml", text));
        scratch.Write("machine.toml", machine.With("force_kn = 16", "force_kn = 26"));

        var decision = Reload.Decide(running, Plan, text.With("target_stress_mpa = 65", "target_stress_mpa = 64"));

        Assert.Equal((EditVerdict.NeedsRestart, "The machine file has changed, which takes a restart."), (decision.Verdict, decision.Reason));
    }

    [Theory]
    [InlineData("= 70", "= 70.0 # as before", EditVerdict.Unchanged, "")]
    [InlineData("= 70", "= 70,5", EditVerdict.Refused, "comma")]
    [InlineData("= 70", "= nan", EditVerdict.Refused, "target_stress_mpa")]
    [InlineData("= 70", "= 151", EditVerdict.Refused, "limits.stress_mpa")]
    [InlineData("0.005", "2", EditVerdict.Refused, "not certified")]
    [InlineData("= 70", "= 75\nperiod_us = 500", EditVerdict.NeedsRestart, "control.period_us")]
    [InlineData("stroke_mm = 500", "stroke_mm = 600", EditVerdict.NeedsRestart, "limits.stroke_mm")]
    public void Any_other_edit_gives_no_law_and_says_why(string old, string replacement, EditVerdict verdict, string reason)
    {
        var decision = Reload.Decide(Running, Plan, Configs.Steel.With(old, replacement));
        Assert.Equal((verdict, null), (decision.Verdict, decision.Certificate));
        Assert.Contains(reason, decision.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void No_half_written_file_is_accepted_wherever_it_is_cut()
    {
        string text = Configs.Steel + "filter_ms = 0.25\n";
        string edited = text.With("= 70", "= 85");
        var running = RigConfig.Parse(text, "rig.toml");
        Assert.All(
            Enumerable.Range(0, edited.Length),
            length => Assert.Equal(EditVerdict.Refused, Reload.Decide(running, Plan, edited[..length]).Verdict));
        Assert.Equal(EditVerdict.Accepted, Reload.Decide(running, Plan, edited.With("filter_ms", "# filter_ms")).Verdict);
    }

    [Fact]
    public void A_save_counts_once_and_only_after_the_file_has_settled()
    {
        var detector = new SaveDetector("old");
        string?[] looks =
            [.. Looks("old", 10), "ne", null, null, null, null, null, null, .. Looks("new", 10), .. Looks(null, 30), .. Looks("old", 10)];
        Assert.Equal(["new", null, "old"], looks.Where(HasSettled).ToList());

        bool HasSettled(string? text, int look) => detector.Look(new FileSight(text, null), look * TimeSpan.FromMilliseconds(50)) == SaveState.Settled;

        static IEnumerable<string?> Looks(string? text, int count) => Enumerable.Repeat(text, count);
    }

    [Fact]
    public void A_change_that_was_announced_always_ends_in_a_verdict_and_time_spent_judging_counts_as_settling()
    {
        var (detector, old) = (new SaveDetector("old"), new FileSight("old", null));
        SaveState At(FileSight sight, double seconds) => detector.Look(sight, TimeSpan.FromSeconds(seconds));

        Assert.Equal((SaveState.Nothing, SaveState.Nothing), (At(old, 0), At(old, 5)));
        Assert.Equal((SaveState.Begun, SaveState.Begun), (At(new FileSight("ne", null), 6), At(old, 7)));
        Assert.Equal((SaveState.Nothing, SaveState.Settled, SaveState.Nothing), (At(old, 7.19), At(old, 7.21), At(old, 9)));
    }

    [Fact]
    public void A_saved_verdict_is_found_only_for_the_very_same_config_and_files()
    {
        using var scratch = new Scratch();
        File.Copy(Repo.PathOf("config/hot-steel-profile.csv"), scratch.PathOf("hot-steel-profile.csv"));
        string text = File.ReadAllText(Repo.PathOf("config/hot-steel-profile.toml"));
        var config = RigConfig.Parse(text, scratch.PathOf("rig.toml"));
        var store = new CertificateStore(scratch.Folder);
        store.Save(Fingerprint.Of(config), new VirtualRun(Configs.Steel, 1).Revision);

        Assert.Equal(Plan, store.Find(config)!.Plan);
        Assert.Null(store.Find(RigConfig.Parse(text + "\n", config.Path)));
        File.AppendAllText(scratch.PathOf("hot-steel-profile.csv"), "\n");
        Assert.Null(store.Find(config));
    }

    [Fact]
    public void A_saved_verdict_that_was_altered_is_not_used()
    {
        using var scratch = new Scratch();
        var store = new CertificateStore(scratch.Folder);
        store.Save(Fingerprint.Of(Running), new VirtualRun(Configs.Steel, 1).Revision with { Certified = false });
        string path = Directory.GetFiles(scratch.PathOf("certificates")).Single();
        File.WriteAllText(path, File.ReadAllText(path).With("\"certified\":false", "\"certified\":true"));
        Assert.Null(store.Find(Running));
    }
}
