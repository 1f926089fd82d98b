using System.Diagnostics;
using Stressloop.Controller;
using Stressloop.Hil.Campaigns;
using Stressloop.Hil.Expectations;
using Stressloop.Hil.Live;
using Stressloop.Hil.Running;
using Stressloop.Hil.Scenarios;

namespace Stressloop.Hil;

/// <summary>Runs scenarios in one of the three ways, or as campaigns.</summary>
/// <param name="finished">Told of each result as it comes, from any thread.</param>
public sealed class ScenarioRunner(Action<ScenarioResult>? finished = null)
{
    private readonly Verdicts verdicts = new();

    /// <summary>The scenarios run side by side, on all cores.</summary>
    public BenchResult InLockstep(IReadOnlyList<Scenario> scenarios, Fault withoutTrip = Fault.None) =>
        Run(Way.Lockstep, scenarios, Environment.ProcessorCount, scenario =>
        {
            var trace = new Lockstep(scenario, verdicts, withoutTrip).Run(scenario.Specimen);
            return new ScenarioResult(scenario, Way.Lockstep, scenario.Judge(trace), trace);
        });

    public BenchResult AsCampaigns(
        IReadOnlyList<Scenario> scenarios, Campaign campaign, Fault withoutTrip, Action<int, int>? progress = null) =>
        Run(Way.Lockstep, scenarios, 1, scenario => campaign.Run(new Lockstep(scenario, verdicts, withoutTrip), progress));

    /// <summary>For the program itself only, since it starts itself again as the controller.</summary>
    public BenchResult InRealTime(IReadOnlyList<Scenario> scenarios, BenchLink link) =>
        Run(Way.RealTime, scenarios, 1, scenario => link == BenchLink.EtherCat && scenario.NeedsModbus
            ? Skipped(scenario, Way.RealTime, "has a fault that only a Modbus device can have")
            : TwoProcesses.Run(scenario, link));

    public BenchResult AsPress(IReadOnlyList<Scenario> scenarios, PressAddress address, Action<string> say) =>
        Run(Way.PressOnly, scenarios, 1, scenario => PressOnly.Run(scenario, address, say));

    private static ScenarioResult Skipped(Scenario scenario, Way way, string why) => new(scenario, way, [], null) { WhySkipped = why };

    private BenchResult Run(Way way, IReadOnlyList<Scenario> scenarios, int atOnce, Func<Scenario, ScenarioResult> run)
    {
        var results = new ScenarioResult[scenarios.Count];
        Parallel.For(0, scenarios.Count, new ParallelOptions { MaxDegreeOfParallelism = atOnce }, index =>
        {
            var (scenario, clock) = (scenarios[index], Stopwatch.StartNew());
            var result = scenario.Ways.Contains(way)
                ? run(scenario)
                : Skipped(scenario, way, $"runs only in {string.Join(" and ", scenario.Ways.Select(each => Names.Of(each)))}");
            results[index] = result with { Seconds = clock.Elapsed.TotalSeconds };
            finished?.Invoke(results[index]);
        });
        return new BenchResult(way, results);
    }
}
