using Stressloop.Config;
using Stressloop.Hil.Expectations;
using Stressloop.Rigs.Fmi;
using Stressloop.Setup;

namespace Stressloop.Hil.Scenarios;

/// <summary>What a scenario does to the parameters of its config's FMU.</summary>
/// <param name="Fixed">Values on top of the config's.</param>
/// <param name="Varied">The lowest and the highest value of those that a seed draws.</param>
public sealed record FmuParameters(IReadOnlyDictionary<string, object> Fixed, IReadOnlyDictionary<string, (double Low, double High)> Varied)
{
    private static readonly Key<IReadOnlyDictionary<string, object>?> FixedKey = Key.Optional(
        "parameters", Shape.Map(Shape.Scalar), "The FMU's parameters, on top of the config's.", "{ \"frame.c\" = 2e8 }");

    private static readonly Key<IReadOnlyDictionary<string, (double, double)>?> VariedKey = Key.Optional(
        "vary",
        Shape.Map(Shape.List(Shape.Number(-1e24, 1e24), 2, 2).Select(
            ends => ends[0] < ends[1] ? (ends[0], ends[1]) : throw new FormatException("is empty; write the lower value first"))),
        "Parameters of the FMU that a seed draws evenly between two values. Without a seed, the middle.",
        "{ \"frame.c\" = [2e8, 4e8] }");

    internal static IReadOnlyList<Key> Keys { get; } = [FixedKey, VariedKey];

    /// <summary>The varied ones for this seed. Each is drawn by its name, so that adding another changes none.</summary>
    public IEnumerable<KeyValuePair<string, object>> Drawn(int? seed) =>
        from each in Varied
        let share = seed is null ? 0.5 : Specimen.Generator(FormattableString.Invariant($"{each.Key} {seed}")).NextDouble()
        select KeyValuePair.Create(each.Key, (object)double.Lerp(each.Value.Low, each.Value.High, share));

    internal RigConfig AppliedTo(RigConfig config, int? seed) =>
        config with { Press = config.Press with { Fmu = config.Press.Fmu?.With(Drawn(seed).Concat(Fixed)) } };

    /// <summary>Reads them from the scenario's table, and refuses all that the scenario asks of the FMU and it cannot give.</summary>
    /// <exception cref="InputException">The FMU cannot be used, or does not fit the config.</exception>
    internal static FmuParameters Read(Table t, RigConfig config, IReadOnlyList<TimedEvent> events, IEnumerable<Expectation> expectations)
    {
        var read = new FmuParameters(t.Get(FixedKey) ?? new Dictionary<string, object>(), t.Get(VariedKey) ?? new Dictionary<string, (double, double)>());
        var model = config.Press.Fmu is { } fmu ? new FmuModel(fmu, config.Driven) : null;
        void Check(string key, string name, bool whileRunning, params object[] values)
        {
            var refusals = values.Select(value => model is null
                ? "is for an FMU, and the config has no `press.fmu`; change the built-in press with `set`"
                : model.RefuseParameter(name, value, whileRunning));
            if (refusals.OfType<string>().FirstOrDefault() is { } refusal)
                t.Refuse(key, refusal);
        }

        foreach (var (name, value) in read.Fixed)
            Check(FixedKey.Name, name, whileRunning: false, value);
        foreach (var (name, (low, high)) in read.Varied)
            Check(VariedKey.Name, name, whileRunning: false, low, high, double.Lerp(low, high, 1 / Math.PI));
        foreach (string name in read.Varied.Keys.Intersect(read.Fixed.Keys))
            t.Refuse(VariedKey, $"`{name}` stands in `{FixedKey.Name}` too; keep one of them");
        foreach (var (index, each) in events.Index())
        {
            if (each.What is ParameterChange change)
                Check($"event[{index + 1}].name", change.Name, whileRunning: true, change.Value);
        }

        if (config is { Press.Fmu.Signals.Strain: null, Material.Flow: not null } && expectations.Any(each => NeedsStrain(each, config)))
            t.Refuse("expect", "judges a metal's true stress or strain rate, which takes the model's strain; bind `strain` in [press.signals]");
        return read;
    }

    private static bool NeedsStrain(Expectation expectation, RigConfig config) =>
        expectation is StrainRate || (config.Recipe?.TrueStress != false && expectation.JudgesStress);
}
