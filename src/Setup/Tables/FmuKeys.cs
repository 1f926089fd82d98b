using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Hal.Devices;

namespace Stressloop.Setup.Tables;

/// <summary>An analogue signal bound to a variable of an FMU.</summary>
public sealed record FmuSignal(SignalKind Kind, string Variable, Scaling Scaling);

/// <summary>What the variables of an FMU stand for.</summary>
/// <param name="Analogue">The signals that a device could carry.</param>
/// <param name="Discretes">The enable and the contacts.</param>
/// <param name="Strain">The variable that holds the specimen's true plastic strain, which no controller sees.</param>
public sealed record FmuSignals(IReadOnlyList<FmuSignal> Analogue, IReadOnlyList<(Role Role, string Variable)> Discretes, string? Strain);

/// <summary>The user's own model as the simulated press. Reading a config never opens it, so that a recording stays readable without it.</summary>
/// <param name="Path">The archive.</param>
/// <param name="Parameters">Each is a number, a flag or a text.</param>
/// <param name="Signals">What its variables stand for.</param>
/// <param name="ProblemAt">Places a message at a key of <c>[press]</c>, for what shows only once the archive is open.</param>
public sealed record FmuSettings(string Path, IReadOnlyDictionary<string, object> Parameters, FmuSignals Signals, Func<string, string, Problem> ProblemAt)
{
    /// <summary>With these parameters on top of its own.</summary>
    public FmuSettings With(IEnumerable<KeyValuePair<string, object>> parameters) =>
        this with { Parameters = parameters.Concat(Parameters).DistinctBy(parameter => parameter.Key).ToDictionary() };
}

/// <summary>The keys of <c>[press]</c> that make an FMU the simulated press.</summary>
public static class FmuKeys
{
    private static readonly Key<string> Variable = Key.Required("variable", Shape.Text, "Its name in the model.", "\"cell.f\"");

    private static readonly Key<double> Scale = Key.WithDefault(
        "scale", HalTable.ScaleShape, 1,
        "signal = scale · (variable − zero) + offset. Negative reverses it.");

    private static readonly Key<double> Zero = Key.WithDefault("zero", HalTable.RawShape, 0, "The variable's value for no load, or for a ram at rest.");
    private static readonly Key<double> Offset = Key.WithDefault("offset", HalTable.RawShape, 0, "Added after scaling, in the signal's unit.");

    private static readonly (SignalKind Kind, Key<FmuSignal?> Key)[] Analogue =
        [.. SignalKind.All.Concat(Accessories.All.ToArray().Select(SignalKind.Of)).Select(kind => (kind, Declare(kind)))];

    private static readonly (Role Role, Key<IReadOnlyList<string>> Key)[] Discretes =
    [
        Declare(Role.StopCircuit, "Variables that are all true while the model's emergency-stop circuit is closed."),
        Declare(Role.DrivesReady, "Variables that are all true while the model's drives have no fault."),
        Declare(Role.Enable, "Inputs that are true while the drives may move. Without one, a disabled drive only gets a velocity of zero."),
    ];

    private static readonly Key<string?> Strain = Key.Optional(
        "strain",
        Shape.Table([Variable], t => t.Get(Variable)),
        "A metal's true plastic strain, positive under load. Only scenarios read it, to judge true stress and strain rate.",
        "{ variable = \"specimen.strain\" }");

    private static readonly Key<string?> Archive = Key.Optional(
        "fmu", Shape.FilePath,
            "A co-simulation FMU, of FMI 2 or 3, in place of the built-in press and specimen. It is a program: trust it as one.", "\"press.fmu\"");

    private static readonly Key<IReadOnlyDictionary<string, object>?> Parameters = Key.Optional(
        "parameters", Shape.Map(Shape.Scalar), "Values for the FMU's parameters, in its own names and units.", "{ \"frame.c\" = 3e8 }");

    private static readonly Key<FmuSignals?> Signals = Key.Optional(
        "signals",
        Shape.Table([.. Analogue.Select(each => each.Key), .. Discretes.Select(each => each.Key), Strain], ReadSignals, StressOrForce),
        "Which of the FMU's variables carries each signal. Each ram needs a velocity, a position, and a force or a stress.");

    internal static IReadOnlyList<Key> All { get; } = [Archive, Parameters, Signals];

    internal static FmuSettings? Read(Table press) => press.Get(Archive) is { } path
        ? new FmuSettings(
            path, press.Get(Parameters) ?? new Dictionary<string, object>(), press.Get(Signals) ?? new FmuSignals([], [], null), press.ProblemAt)
        : null;

    internal static void BelongToAnFmu(Table press)
    {
        foreach (var key in All.Where(key => press.Has(key) && !press.Has(Archive)))
            press.Refuse(key, $"is for an FMU; add `{Archive.Name} = {Archive.Example}`, or remove it");
    }

    private static Key<FmuSignal?> Declare(SignalKind kind)
    {
        bool isMeasured = kind.Role == Role.Measurement;
        FmuSignal Read(Table t) => new(kind, t.Get(Variable), new Scaling(t.Get(Scale), t.Get(Zero) - (isMeasured ? t.Get(Offset) / t.Get(Scale) : 0)));
        return Key.Optional(
            kind.Key,
            Shape.Table(isMeasured ? [Variable, Scale, Zero, Offset] : [Variable, Scale, Zero], Read),
            isMeasured ? "Read after each step, as in [hal.signals]." : "An input that is set before each step.",
            "{ variable = \"name\", scale = 1 }");
    }

    private static (Role, Key<IReadOnlyList<string>>) Declare(Role role, string description) =>
        (role, Key.WithDefault(HalTable.NameOf(role), Shape.List(Shape.Text, 0, 16), [], description));

    private static FmuSignals ReadSignals(Table t) => new(
        [.. Analogue.Select(each => t.Get(each.Key)).OfType<FmuSignal>()],
        [.. Discretes.SelectMany(each => t.Get(each.Key).Select(variable => (each.Role, variable)))],
        t.Get(Strain));

    private static void StressOrForce(Table t)
    {
        foreach (var (kind, key) in Analogue.Where(each => each.Kind.Quantity == Quantity.Force))
            t.RefuseSecondOf(Analogue.First(each => each.Kind == kind.Place).Key, key);
    }
}
