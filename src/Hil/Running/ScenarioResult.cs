using Stressloop.Hil.Expectations;
using Stressloop.Hil.Scenarios;

namespace Stressloop.Hil.Running;

public enum Verdict
{
    Passed,
    Failed,

    /// <summary>An expectation broke while the bench was late, or none could be seen. Neither blame nor a pass.</summary>
    Inconclusive,

    /// <summary>The scenario's <c>ways</c> leave this one out, or the link cannot have its fault.</summary>
    Skipped,
}

/// <summary>What became of one scenario. For a campaign, the findings and the trace are those of its worst specimen.</summary>
public sealed record ScenarioResult(Scenario Scenario, Way Way, IReadOnlyList<Finding> Findings, RunHistory? RunHistory)
{
    public double Seconds { get; init; }

    /// <summary>Null in lockstep, where time cannot be missed.</summary>
    public BenchTiming? Timing { get; init; }

    public CampaignSummary? Campaign { get; init; }

    /// <summary>Why it was not run; null if it was.</summary>
    public string? WhySkipped { get; init; }

    public IEnumerable<Finding> Broken => Findings.Where(finding => finding.Outcome == Outcome.Broken);

    public Verdict Verdict =>
        WhySkipped is not null ? Verdict.Skipped
        : Campaign is { } campaign ? (campaign.PassRate.Rate >= Scenario.PassShare ? Verdict.Passed : Verdict.Failed)
        : !Broken.Any() ? (SawNothing ? Verdict.Inconclusive : Verdict.Passed)
        : Timing is { MissedRealTime: true } ? Verdict.Inconclusive
        : Verdict.Failed;

    /// <summary>The scenario's own expectations come first among the findings.</summary>
    private bool SawNothing => Findings.Take(Scenario.Expectations.Count).All(finding => finding.Outcome == Outcome.NotSeen);

    /// <summary>What a reader must know beside the verdict, a sentence each.</summary>
    public IEnumerable<string> Remarks()
    {
        if (WhySkipped is not null)
            yield return WhySkipped;
        foreach (string remark in Campaign?.Remarks() ?? [])
            yield return remark;
        foreach (var finding in Broken)
            yield return $"expected: {finding.Expected}; observed: {finding.Observed}";
        if (Findings.Count(finding => finding.Outcome == Outcome.NotSeen) is > 0 and int unseen)
            yield return $"{unseen} of {Findings.Count} expectations are not visible from the press";
        if (Timing is { MissedCycles: > 0 } or { MissedRealTime: true })
            yield return Timing.ToString();
    }
}

/// <summary>The results of one call of the bench.</summary>
public sealed record BenchResult(Way Way, IReadOnlyList<ScenarioResult> Results)
{
    public bool Succeeded => Count(Verdict.Passed) > 0 && Count(Verdict.Failed) + Count(Verdict.Inconclusive) == 0;

    public string Summary => string.Join(
        ", ",
        Enum.GetValues<Verdict>()
            .Where(each => each <= Verdict.Failed || Count(each) > 0)
            .Select(each => $"{Count(each)} {Names.Of(each)}"));

    public int Count(Verdict verdict) => Results.Count(result => result.Verdict == verdict);
}
