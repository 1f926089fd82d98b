using System.CommandLine;
using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Hil;
using Stressloop.Hil.Campaigns;
using Stressloop.Hil.Live;
using Stressloop.Hil.Output;
using Stressloop.Hil.Running;
using Stressloop.Hil.Scenarios;

namespace Stressloop.Cli.Hil;

internal sealed class HilCommand : ICliCommand
{
    private readonly Argument<string[]> paths =
        new("PATH") { Description = "Scenarios, or folders of them.", Arity = ArgumentArity.OneOrMore };
    private readonly Option<string> junit = new("--junit") { Description = "Write JUnit XML to this file." };
    private readonly Option<string> html = new("--html") { Description = "Write a report with plots to this file." };
    private readonly Option<bool> realTime =
        new("--real-time") { Description = "Run `stressloop run` as a second process, over Modbus TCP." };
    private readonly Option<bool> serial =
        new("--serial") { Description = "The same over Modbus RTU, on a pair of pseudo-terminals (needs socat)." };
    private readonly Option<bool> ethercat = new("--ethercat") { Description = "The same over EtherCAT, with simulated terminals." };
    private readonly Option<string> listen =
        new("--listen") { Description = "Be the press only, at this Modbus URL, for a controller elsewhere." };
    private readonly Option<int?> campaign =
        Whole("--campaign", "Run each scenario on this many drawn specimens.", 1, Campaign.MostSpecimens);
    private readonly Option<int?> seed =
        Whole("--seed", "Draw the specimen from this seed; a campaign counts up from it.", 0, 2_000_000_000);
    private readonly Option<string> shard =
        new("--shard") { Description = "Run only part i/n of a campaign's specimens, or else of the scenarios." };
    private readonly Option<string> withoutTrip =
        new("--without-trip") { Description = "Take this trip out, to see that the bench notices." };
    private readonly Option<bool> json = Options.Json();

    public Command Build()
    {
        var command = new Command("hil", "Test the controller against the simulated press: scenarios with faults and expectations.")
        {
            paths, junit, html, realTime, serial, ethercat, listen, campaign, seed, shard, withoutTrip, json,
        };
        command.SetAction(Execute);
        return command;
    }

    private static Option<int?> Whole(string name, string description, int min, int max) => new(name)
    {
        Description = description,
        CustomParser = result =>
        {
            if (int.TryParse(result.Tokens[0].Value, out int value) && value >= min && value <= max)
                return value;
            result.AddError($"{name}: is `{result.Tokens[0].Value}`; write a whole number from {min} to {max}");
            return null;
        },
    };

    private static Fault TripNamed(string? name)
    {
        var trips = Enum.GetValues<Fault>().Where(fault => fault != Fault.None).ToDictionary(fault => fault.Name());
        return name is null ? Fault.None
            : trips.TryGetValue(name, out var trip) ? trip
            : throw new InputException(
                $"--without-trip: `{PlainText.OneLine(name)}` is no trip; {Spelling.Hint(name, trips.Keys, "trips")}");
    }

    private int Execute(ParseResult parsed)
    {
        RefuseTogether(parsed, listen, realTime, serial, ethercat, campaign, withoutTrip);
        RefuseTogether(parsed, ethercat, serial, campaign, withoutTrip);
        RefuseTogether(parsed, realTime, campaign, withoutTrip);
        RefuseTogether(parsed, serial, campaign, withoutTrip);
        List<Scenario> scenarios = [.. parsed.GetRequiredValue(paths).SelectMany(ScenarioFinder.Load)];
        string[] inputs = [.. scenarios.SelectMany(scenario => new[] { scenario.File, scenario.Config.Path })];
        var (junitPath, htmlPath) = (parsed.GetValue(junit), parsed.GetValue(html));
        OutputFile.CheckAll(inputs, (junit.Name, junitPath), (html.Name, htmlPath));

        var result = WaitingLine.While("Testing", () => Run(parsed, scenarios));
        HilView.Print(parsed.GetValue(json) ? Console.Error : Console.Out, result);
        if (junitPath is not null)
            JUnitReport.Save(result, junitPath);
        if (htmlPath is not null)
            WaitingLine.While("Drawing the report", () => HtmlReport.Save(result, htmlPath));
        if (parsed.GetValue(json))
            JsonOutput.Print(HilView.Answer(result));
        return result.Succeeded ? ExitCode.Success : ExitCode.Refused;
    }

    private BenchResult Run(ParseResult parsed, List<Scenario> scenarios)
    {
        var part = parsed.GetValue(shard) is { } text ? Shard.Parse(text) : Shard.Whole;
        var mutation = TripNamed(parsed.GetValue(withoutTrip));
        if (parsed.GetValue(campaign) is { } specimens)
        {
            var progress = new HilProgress(scenarios.Count);
            return new ScenarioRunner(progress.Finished)
                .AsCampaigns(scenarios, new Campaign(specimens, parsed.GetValue(seed) ?? 1, part), mutation, HilProgress.Specimens);
        }

        scenarios = [.. part.Of(scenarios)];
        if (parsed.GetValue(seed) is { } drawn)
            scenarios = [.. scenarios.Select(scenario => scenario with { Specimen = Specimen.Drawn(scenario.Config, drawn) })];
        var bench = new ScenarioRunner(new HilProgress(scenarios.Count).Finished);
        if (parsed.GetValue(listen) is { } url)
            return bench.AsPress(scenarios, PressAddress.Parse(url), HilProgress.Say);
        return parsed.GetValue(ethercat) ? bench.InRealTime(scenarios, BenchLink.EtherCat)
            : parsed.GetValue(serial) ? bench.InRealTime(scenarios, BenchLink.Serial)
            : parsed.GetValue(realTime) ? bench.InRealTime(scenarios, BenchLink.Tcp)
            : bench.InLockstep(scenarios, mutation);
    }

    private static void RefuseTogether(ParseResult parsed, Option first, params Option[] others)
    {
        bool Given(Option option) => parsed.GetResult(option) is { Implicit: false };
        if (Given(first) && Array.Find(others, Given) is { } other)
            throw new InputException($"{first.Name} and {other.Name} do not go together; keep one of them");
    }
}
