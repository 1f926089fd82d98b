using Stressloop.Controller.Plans;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Scenarios;
using Stressloop.Launch.Verdicts;
using Stressloop.Runtime.Edits;
using Stressloop.Setup;
using Stressloop.Setup.Plans;

namespace Stressloop.Hil.Running;

/// <summary>
/// What the controller decides away from its loop: whether it runs the config, and what becomes of each edit. None of that depends on the
/// specimen, so it is settled once for all the runs of a scenario.
/// </summary>
internal sealed class Script
{
    private readonly Dictionary<TimedEvent, (EditResult, LawPlan?)> outcomes = new(ReferenceEqualityComparer.Instance);

    private Script(ControlPlan plan, string? refusal) => (Plan, Refusal) = (plan, refusal);

    public ControlPlan Plan { get; }

    public string? Refusal { get; }

    public static Script Of(Scenario scenario, Verdicts verdicts)
    {
        var certificate = verdicts.For(scenario.Config);
        string? refusal = certificate.Certified || scenario.Uncertified ? null : $"not certified: {string.Join(' ', certificate.Reasons)}";
        var script = new Script(ControlPlans.From(scenario.Config, certificate.Plan), refusal);
        if (refusal is null)
            script.DecideEdits(scenario);
        return script;
    }

    /// <summary>The verdict on an edit or a rollback, and the law that it puts in force, if any.</summary>
    public (EditResult Result, LawPlan? Law) OutcomeOf(TimedEvent edit) => outcomes[edit];

    private void DecideEdits(Scenario scenario)
    {
        string saved = scenario.Config.Text;
        var accepted = new Stack<(RigConfig Config, LawPlan Law)>([(scenario.Config, Plan.Law)]);
        foreach (var each in scenario.Events.OrderBy(each => each.AtS))
        {
            if (each.What is ConfigEdit edit)
            {
                saved = ConfigChange.Apply(saved, edit.Changes);
                var decision = Reload.Decide(accepted.Peek().Config, Plan with { Law = accepted.Peek().Law }, saved);
                outcomes[each] = (new EditResult(each.AtS, decision.Verdict, decision.Reason), decision.Certificate?.Plan);
                if (decision is { Config: { } config, Certificate.Plan: { } law })
                    accepted.Push((config, law));
            }
            else if (each.What is OperatorCommand { Verb: OperatorVerb.Rollback })
            {
                bool possible = accepted.Count > 1 && accepted.TryPop(out _);
                outcomes[each] = possible
                    ? (new EditResult(each.AtS, EditVerdict.RolledBack, ""), accepted.Peek().Law)
                    : (new EditResult(each.AtS, EditVerdict.Refused, "There is no earlier set."), null);
            }
        }
    }
}
