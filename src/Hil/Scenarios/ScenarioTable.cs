using Stressloop.Config;
using Stressloop.Hil.Expectations;
using Stressloop.Rigs;
using Stressloop.Setup;

namespace Stressloop.Hil.Scenarios;

/// <summary>The top level of a scenario file.</summary>
public static class ScenarioTable
{
    private static readonly Key<int> Format = Key.Required("format", Shape.Whole(1, 1), "The layout's version.", "1");
    private static readonly Key<string> Description = Key.WithDefault("description", Shape.Text, "", "What it shows, for the report.");
    private static readonly Key<string> ConfigPath = Key.Required("config", Shape.FilePath, "The rig's config.", "\"../rigs/steel.toml\"");
    private static readonly Key<double> Duration = Key.Required("duration_s", Shape.Above(0, Scenario.LongestS), "How long it runs.", "5");
    private static readonly Key<int?> Seed =
        Key.OptionalValue("seed", Shape.Whole(0, int.MaxValue), "Draws the specimen and the noise.", "1");
    private static readonly Key<bool> Start = Key.WithDefault("start", Shape.Flag, true, "Whether the controller starts by itself.");
    private static readonly Key<bool> Uncertified = Key.WithDefault("uncertified", Shape.Flag, false, "Runs a gain that is refused.");
    private static readonly Key<double> PassPercent =
        Key.WithDefault("campaign_pass_percent", Shape.Above(0, 100), 100, "The least pass rate.");

    private static readonly Key<IReadOnlyList<double>?> Germs = Key.Optional(
        "germs", Shape.List(Shape.Number(-100, 100), 1, 1000), "The specimen ξ*; missing germs are 0.", "[1.5, -1]");

    private static readonly Key<IReadOnlyList<Way>> Ways = Key.WithDefault(
        "ways", Shape.List(Shape.Choice<Way>(), 1, 3), Enum.GetValues<Way>(), "The ways in which it means something.");

    private static readonly Key<IReadOnlyList<TimedEvent>> Events = Key.WithDefault(
        "event", Shape.List(EventTable.Entry, 0, 10_000), [], "What happens, and when.");

    private static readonly Key<IReadOnlyList<Expectation[]>> Expect = Key.WithDefault(
        "expect", Shape.List(ExpectTable.Entry, 0, 10_000), [], "What must hold.");

    public static TableShape<Scenario> Root { get; } = Shape.Table(
        [Format, Description, ConfigPath, EventTable.Set, Duration, Seed, Germs, .. FmuParameters.Keys, Start, Uncertified, Ways, PassPercent, Events, Expect],
        Build,
        ExpectsSomething,
        OneWayOfGivingTheSpecimen,
        EventsFallWithinTheRun,
        RefusalStandsAlone);

    private static Scenario Build(Table t)
    {
        if (LoadConfig(t) is not { } config)
            return null!;
        if (t.Get(Duration) / config.Control.PeriodS > Scenario.MostCycles)
            t.Refuse(Duration,
                FormattableString.Invariant($"is too many cycles; write at most {Scenario.MostCycles * config.Control.PeriodS:G6}"));
        return new Scenario
        {
            Name = t.File,
            File = t.File,
            Description = t.Get(Description),
            Config = config,
            DurationS = t.Get(Duration),
            Specimen = SpecimenOf(t, config),
            Parameters = FmuParameters.Read(t, config, t.Get(Events), t.Get(Expect).SelectMany(claims => claims)),
            StartsItself = t.Get(Start),
            Uncertified = t.Get(Uncertified),
            // The standard map has no bit for a drive that is not yet enabled, and the bench starts only one process.
            Ways = t.Get(Events).Any(each => each.What is SlowEnable or Restart) ? [Way.Lockstep]
                : t.Get(Events).Any(each => each.What is BusFault) ? [Way.RealTime]
                : t.Get(Ways),
            PassShare = t.Get(PassPercent) / 100,
            Events = t.Get(Events),
            Expectations = [.. t.Get(Expect).SelectMany(claims => claims)],
        };
    }

    private static RigConfig? LoadConfig(Table t)
    {
        var blamed = (Key)ConfigPath;
        try
        {
            var config = RigConfig.Load(t.Get(ConfigPath));
            blamed = EventTable.Set;
            config = t.Has(EventTable.Set) ? RigConfig.Parse(ConfigChange.Apply(config.Text, t.Get(EventTable.Set)), config.Path) : config;
            blamed = t.Has(EventTable.Set) ? blamed : ConfigPath;
            PressFactory.CheckFmu(config, config.Driven);
            return config;
        }
        catch (InputException e)
        {
            // The lines of a changed config are those of no file.
            var reasons = blamed == ConfigPath || e.Problems.Count == 0
                ? e.Message.Split('\n')
                : e.Problems.Select(p => $"{p.Key}: {p.Message}");
            foreach (string reason in reasons)
                t.Refuse(blamed, reason);
            return null;
        }
    }

    private static Specimen SpecimenOf(Table t, RigConfig config)
    {
        if (t.Get(Seed) is { } seed)
            return Specimen.Drawn(config, seed);
        var population = RandomSpecimen.Of(config);
        var germs = t.Get(Germs) ?? population.Realization;
        if (germs.Count > population.Germs)
            t.Refuse(Germs, $"has {germs.Count} values, but the config's [uncertainty] has {population.Germs} germs; remove the rest");
        return new Specimen([.. Enumerable.Range(0, population.Germs).Select(germs.ElementAtOrDefault)], NoiseSeed: 0);
    }

    private static void ExpectsSomething(Table t)
    {
        if (t.Get(Expect).Count == 0)
            t.Refuse(Expect, "is missing, so the scenario could never fail; add an [[expect]] table");
    }

    private static void OneWayOfGivingTheSpecimen(Table t)
    {
        if (t.Has(Seed) && t.Has(Germs))
            t.Refuse(Germs, $"and `{Seed.Name}` both choose the specimen; keep one of them");
    }

    private static void EventsFallWithinTheRun(Table t)
    {
        foreach (var (index, _) in t.Get(Events).Index().Where(each => each.Item.AtS >= t.Get(Duration)))
            t.Refuse($"event[{index + 1}].at_s",
                $"is not before `{Duration.Name}`, so it would never happen; write an earlier time or run longer");
    }

    private static void RefusalStandsAlone(Table t)
    {
        var claims = t.Get(Expect).SelectMany(each => each).ToList();
        if (claims.Exists(claim => claim is Refused) && !claims.TrueForAll(claim => claim is Refused))
            t.Refuse(Expect, "expects a refusal, after which there is no run to judge; remove the other expectations");
    }
}
