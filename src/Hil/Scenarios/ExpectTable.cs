using Stressloop.Config;
using Stressloop.Controller;
using Stressloop.Hil.Expectations;
using Stressloop.Runtime.Edits;
using Kind = (string Name, Stressloop.Config.TableShape<Stressloop.Hil.Expectations.Expectation[]> Table);

namespace Stressloop.Hil.Scenarios;

/// <summary>The <c>[[expect]]</c> tables of a scenario. One table may make several claims, one for each limit that it gives.</summary>
internal static class ExpectTable
{
    private static readonly Shape<double> Time = Shape.Number(0, Scenario.LongestS);
    private static readonly Key<double> From = Key.WithDefault("from_s", Time, 0, "Where the window opens.");
    private static readonly Key<double> By = Key.Required("by_s", Time, "From when on it must hold.", "2");
    private static readonly Key<double?> Until = Key.OptionalValue("until_s", Time, "Where the window closes. Absent: at the end.", "3");
    private static readonly Key<double> After = Key.Required("after_s", Time, "When its cause occurs.", "1");
    private static readonly Key<double> Band = Key.Required("within_mpa", Shape.Above(0, 1e9), "Half the width of the band.", "0.5");
    private static readonly Key<double?> Around = Key.OptionalValue("stress_mpa", Shape.Number(-1e9, 1e9), "Absent: the target.", "70");
    private static readonly Key<double> MaxPercent = Key.Required("max_percent", Shape.Above(0, 1e6), "A share of the step.", "10");
    private static readonly Key<double> RmsPercent = Key.Required("rms_percent", Shape.Above(0, 1e6), "A share of the target.", "0.5");
    private static readonly Key<double> MinRate = Key.Required("min_per_s", Shape.Number(-1e9, 1e9), "Of the squared error.", "1");
    private static readonly Key<double?> MaxRate = Key.OptionalValue("max_per_s", Shape.Number(-1e9, 1e9), "Of the squared error.", "2");
    private static readonly Key<int> Cycles =
        Key.Required("within_cycles", Shape.Whole(1, 10_000_000), "1 is the cycle of the fault.", "1");
    private static readonly Key<ControlState> State = Key.Required("is", Shape.Choice<ControlState>(), "The state.", "\"running\"");
    private static readonly Key<int> Step = Key.Required("step", Shape.Whole(1, 10_000), "Counted from 1.", "2");
    private static readonly Key<double> Rate = Key.Required("per_s", Shape.Above(0, 1e6), "The true strain rate.", "1");
    private static readonly Key<double> RateBand = Key.Required("within_percent", Shape.Above(0, 1e6), "A share of that rate.", "2");
    private static readonly Key<EditVerdict> Verdict = Key.Required("is", Shape.Choice<EditVerdict>(), "The verdict.", "\"accepted\"");
    private static readonly Key<string> Reason = Key.WithDefault("reason", Shape.Text, "", "Words that the reason must contain.");
    private static readonly Key<double> Creep = Key.WithDefault("velocity_mm_s", Shape.Number(0, 1e9), 1e-3, "What still counts as rest.");

    private static readonly Key<Fault> Cause = Key.Required(
        "cause",
        Shape.Choice([.. Enum.GetValues<Fault>().Except([Fault.None]).Select(fault => (fault.Name(), fault))]),
        "The trip.",
        "\"link_lost\"");

    private static readonly Key<IReadOnlyList<Warnings>> Raised = Key.Required(
        "of",
        Shape.List(Shape.Choice([.. (~Warnings.None).Broken().Select(each => (each.WarningName, each.Warning))]), 0, 100),
        "All the warnings of the run; an empty list for none.",
        "[\"slow_samples\"]");

    private static readonly (Key<double?> Key, Quantity Quantity)[] Levels =
    [
        Level("stress_mpa", Quantity.Stress), Level("error_mpa", Quantity.Error), Level("position_mm", Quantity.Position),
        Level("velocity_mm_s", Quantity.Velocity), Level("command_mm_s", Quantity.Command),
        Level("acceleration_mm_s2", Quantity.Acceleration), Level("temperature_c", Quantity.Temperature),
    ];

    public static Shape<Expectation[]> Entry { get; } = Shape.Variants(
        "that",
        Over("settles", By, [Band, Around], (t, window) => [new Settles(window, t.Get(Band), t.Get(Around))]),
        Over("overshoot", From, [MaxPercent], (t, window) => [new Overshoot(window, t.Get(MaxPercent))]),
        Over("decay_rate", From, [MinRate, MaxRate],
            (t, window) => [new DecayRate(window, t.Get(MinRate), t.Get(MaxRate) ?? double.PositiveInfinity)]),
        Over("tracks", From, [RmsPercent], (t, window) => [new Tracks(window, t.Get(RmsPercent))]),
        Bounds("never_exceeds", (window, quantity, level) => new NeverExceeds(window, quantity, level)),
        Bounds("reaches", (window, quantity, level) => new Reaches(window, quantity, level)),
        Over("rams_rest", By, [Creep], (t, window) => [new NeverExceeds(window, Quantity.Velocity, t.Get(Creep))]),
        Over("state", From, [State], (t, window) => [new InState(window, t.Get(State))]),
        Over("enters_step", From, [Step], (t, window) => [new EntersStep(window, t.Get(Step))]),
        Over("finishes", From, [], (_, window) => [new Finishes(window)]),
        Over("strain_rate", From, [Rate, RateBand], (t, window) => [new StrainRate(window, t.Get(Rate), t.Get(RateBand))]),
        ("trips", Shape.Table<Expectation[]>([Cause, After, Cycles], t => [new Trips(t.Get(Cause), t.Get(After), t.Get(Cycles))])),
        ("warns", Shape.Table<Expectation[]>([Raised], t => [new Warns(t.Get(Raised).Aggregate(Warnings.None, (all, each) => all | each))])),
        ("refused", Shape.Table<Expectation[]>([Reason], t => [new Refused(t.Get(Reason))])),
        ("edit", Shape.Table<Expectation[]>([After, Verdict, Reason], t => [new EditIs(t.Get(After), t.Get(Verdict), t.Get(Reason))])));

    private static (Key<double?>, Quantity) Level(string name, Quantity quantity) =>
        (Key.OptionalValue(name, Shape.Number(0, 1e15), $"The {quantity.Name}'s magnitude."), quantity);

    private static Kind Bounds(string name, Func<Window, Quantity, double, Expectation> claim) =>
        Over(name, From, [.. Levels.Select(level => level.Key)], (t, window) =>
        {
            if (!Levels.Any(level => t.Has(level.Key)))
                t.Refuse("that", $"claims nothing; add one of {string.Join(", ", Levels.Select(level => level.Key.Name))}");
            return [.. Levels.Where(level => t.Has(level.Key)).Select(level => claim(window, level.Quantity, t.Get(level.Key)!.Value))];
        });

    private static Kind Over(string name, Key<double> opens, Key[] keys, Func<Table, Window, Expectation[]> build) =>
        (name, Shape.Table(
            [opens, Until, .. keys],
            t => build(t, new Window(t.Get(opens), t.Get(Until) ?? double.PositiveInfinity)),
            t =>
            {
                if (t.Get(Until) <= t.Get(opens))
                    t.Refuse(Until, $"is not after `{opens.Name}`; write a later time, or remove it to judge to the end");
            }));
}
