using Stressloop.Certification;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Runtime.Edits;
using Stressloop.Setup;

namespace Stressloop.Launch.Verdicts;

/// <summary>What is to become of an edit. <see cref="Config"/> and <see cref="Certificate"/> are set exactly when it is accepted.</summary>
public sealed record EditDecision(EditVerdict Verdict, string Reason, IReadOnlyList<KeyChange> Changes)
{
    public RigConfig? Config { get; init; }

    /// <summary>Its plan is the one to give <see cref="ControlCycle.Retune"/>.</summary>
    public Certificate? Certificate { get; init; }
}

/// <summary>
/// Decides whether a new text of the config may replace the one that a loop is running. An edit takes effect whole or not at all.
/// </summary>
public static class Reload
{
    /// <param name="running">The config in force.</param>
    /// <param name="plan">The plan in force.</param>
    /// <param name="text">What the file holds now.</param>
    public static EditDecision Decide(RigConfig running, ControlPlan plan, string text)
    {
        IReadOnlyList<KeyChange> changes = [];
        try
        {
            var edited = RigConfig.Parse(text, running.Path);
            changes = ConfigKeys.Changes(running, edited);
            if (changes.Count == 0)
                return new EditDecision(EditVerdict.Unchanged, "The keys are those in force.", changes);
            if (SignOfBeingCut(running, edited) is { } sign)
                return new EditDecision(EditVerdict.Refused, $"The file looks half-written: {sign}", changes);
            string[] fixedKeys = [.. changes.Select(change => change.Key).Where(key => !IsLive(key))];
            return fixedKeys.Length > 0
                ? new EditDecision(EditVerdict.NeedsRestart, $"{string.Join(", ", fixedKeys)} can change only with a restart.", changes)
                : Certify(edited, plan, changes);
        }
        catch (InputException e)
        {
            return new EditDecision(EditVerdict.Refused, e.Message, changes);
        }
    }

    private static bool IsLive(string key) => key.Split('.')[0] is "control" or "recipe" && key != "control.period_us";

    // A file that is cut short can still be valid: 70 becomes 7, and a gain that is missing is designed.
    private static string? SignOfBeingCut(RigConfig running, RigConfig edited)
    {
        if (running.Text.EndsWith('\n') && !edited.Text.EndsWith('\n'))
            return "its last line has no line break. If it is whole, add one.";
        var (before, after) = (ConfigKeys.Of(running).Keys.ToList(), ConfigKeys.Of(edited).Keys);
        bool endsEarly = !after.Contains(before[^1]) && after.All(before.Contains)
            && edited.Text.AsSpan().Count('\n') < running.Text.AsSpan().Count('\n');
        return endsEarly ? $"it ends before `{before[^1]}`. To remove keys at the end, turn their lines into comments." : null;
    }

    // A linear loop's best gain does not depend on its target, so the one in force is judged again instead of being searched for anew.
    private static RigConfig WithoutRedesign(RigConfig edited, ControlPlan plan, IReadOnlyList<KeyChange> changes) =>
        edited is { Material.Flow: null, Control: { Kappa: null, GainMmSPerMpa: null } } && changes is [{ Key: "control.target_stress_mpa" }]
            ? edited with { Control = edited.Control with { GainMmSPerMpa = plan.Law.GainMmSPerMpa } }
            : edited;

    private static EditDecision Certify(RigConfig edited, ControlPlan plan, IReadOnlyList<KeyChange> changes)
    {
        if (edited.Control.TargetStressMpa >= plan.Limits.StressMpa)
            return new EditDecision(EditVerdict.NeedsRestart, "The target is beyond the stress at which this run trips.", changes);
        var certificate = Certifier.ForRun(WithoutRedesign(edited, plan, changes));
        if (!certificate.Certified)
            return new EditDecision(EditVerdict.Refused, $"It is not certified. {string.Join(' ', certificate.Reasons)}", changes);
        return certificate.Plan.CanReplace(plan.Law)
            ? new EditDecision(EditVerdict.Accepted, "It is certified.", changes) { Config = edited, Certificate = certificate }
            : new EditDecision(
                EditVerdict.NeedsRestart, "The recipe's steps can change in their figures, but not in their kind or number.", changes);
    }
}
