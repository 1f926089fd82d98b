using Stressloop.Config;
using Stressloop.Controller.Law;

namespace Stressloop.Setup.Tables.Steps;

/// <summary>One step as the file gives it. Which values it has depends on its kind.</summary>
public sealed record StepSettings(StepKind Kind)
{
    public double? VelocityMmS { get; init; }

    public double? StressMpa { get; init; }

    public Curve? Profile { get; init; }

    public double? BlendS { get; init; }

    public double? BlendMpaS { get; init; }

    public double StrainRatePerS { get; init; }

    public double RetractMm { get; init; }

    public double? ReturnToMm { get; init; }

    /// <summary>Whether the rams end clear of the specimen.</summary>
    public bool BacksAway => RetractMm > 0 || ReturnToMm is not null;

    public double? MaxTravelMm { get; init; }

    public double? UntilStrain { get; init; }

    public double? UntilTimeS { get; init; }

    public double? UntilPositionMm { get; init; }

    public double? UntilStressMpa { get; init; }
}

/// <summary>The keys of <c>[[recipe.steps]]</c>. Velocities and positions are sums over the driven rams.</summary>
internal static class StepKeys
{
    private static readonly Shape<double> Speed = Shape.Above(0, 1e5), Seconds = Shape.Above(0, 1e6), Position = Shape.Number(-1e5, 1e5);

    private static readonly Key<double> ApproachVelocity = Key.Required("velocity_mm_s", Speed, "The speed of the free travel.", "5");

    private static readonly Key<double> ApproachEnd = Key.Required(
        "until_position_mm", Position, "Where the approach ends, short of the specimen. Contact before `gap_mm` trips.", "1");

    private static readonly Key<double?> TouchVelocity = Key.OptionalValue(
        "velocity_mm_s", Speed, "The speed at which the ram feels for contact. Absent: 0.3 mm/s.", "0.3");

    private static readonly Key<double?> MaxTravel = Key.OptionalValue(
        "max_travel_mm",
        Shape.Above(0, 1e5),
        "How far the ram searches before the controller trips. Absent: 1 mm more than expected.",
        "2");

    private static readonly Key<double?> RampTo =
        Key.OptionalValue("stress_mpa", Shape.Above(0, 1e5), "Where the ramp ends. Absent: the target.", "65");
    private static readonly Key<double?> RampTime = Key.OptionalValue("time_s", Seconds, "How long the ramp takes.", "1");
    private static readonly Key<double?> RampRate =
        Key.OptionalValue("rate_mpa_s", Shape.Above(0, 1e7), "How steep the ramp is, instead of its time.", "60");

    private static readonly Key<double?> Held = Key.OptionalValue(
        "stress_mpa",
        Shape.Above(0, 1e5),
        "The stress to hold. Absent: where a ramp, hold or profile just before it ends, or else the target.",
        "65");

    private static readonly Key<double> Blend = Key.WithDefault(
        "blend_s", Seconds, 0.25, "The time in which the setpoint moves from where the last step left it onto this step's stress.");

    private static readonly Key<Curve?> File = Key.Optional(
        "file",
        Shape.FilePath.Select(StressProfile.Read),
        "A CSV file with time and stress, in s and MPa unless its headings say otherwise.",
        "\"profile.csv\"");

    private static readonly Key<Curve?> Points = Key.Optional(
        "points",
        Shape.List(Shape.List(Shape.Number(0, 1e6), 2, 2), 2, 10_000).Select(StressProfile.FromPoints),
        "Pairs of time (s) and stress (MPa), instead of a file.",
        "[[0, 60], [1, 70]]");

    private static readonly Key<double> Rate = Key.Required(
        "rate_per_s", Shape.Number(0, 1e4), "The true strain rate. 0 keeps the rams still while the stress relaxes.", "1");

    private static readonly Key<double> UnloadTime = Key.WithDefault("time_s", Seconds, 0.1, "The time in which the stress is taken off.");
    private static readonly Key<double> Retract =
        Key.WithDefault("retract_mm", Shape.Number(0, 1e4), 0, "How far the rams then back away.");
    private static readonly Key<double?> ReturnTo =
        Key.OptionalValue("return_to_mm", Position, "Or the position to which they go back, where the next specimen can be put in.", "0");

    private static readonly Key<double?> RetractVelocity =
        Key.OptionalValue("velocity_mm_s", Speed, "How fast they back away. Absent: 2 mm/s.", "2");

    private static readonly Key<double?> UntilStrain = Key.OptionalValue(
        "until_strain", Shape.Above(0, 2.9), "Ends the step at this true plastic strain, counted from the first contact.", "0.8");

    private static readonly Key<double?> UntilTime =
        Key.OptionalValue("until_time_s", Seconds, "Ends the step this long after it began.", "2");
    private static readonly Key<double?> UntilPosition =
        Key.OptionalValue("until_position_mm", Position, "Ends the step at this ram position.", "8");
    private static readonly Key<double?> UntilStress =
        Key.OptionalValue("until_stress_mpa", Shape.Above(0, 1e5), "Ends the step at this stress.", "70");

    public static Shape<StepSettings> Step { get; } = Shape.Variants(
        "do",
        ("approach", Shape.Table(
            [ApproachVelocity, ApproachEnd],
            t => new StepSettings(StepKind.Approach) { VelocityMmS = t.Get(ApproachVelocity), UntilPositionMm = t.Get(ApproachEnd) })),
        ("touch", Shape.Table(
            [TouchVelocity, MaxTravel],
            t => new StepSettings(StepKind.Touch) { VelocityMmS = t.Get(TouchVelocity), MaxTravelMm = t.Get(MaxTravel) })),
        ("ramp", Shape.Table(
            [RampTo, RampTime, RampRate, UntilStrain, UntilPosition],
            t => new StepSettings(StepKind.Ramp)
            {
                StressMpa = t.Get(RampTo),
                BlendS = t.Get(RampTime),
                BlendMpaS = t.Get(RampRate),
                UntilStrain = t.Get(UntilStrain),
                UntilPositionMm = t.Get(UntilPosition),
            },
            OneOf(RampTime, RampRate))),
        ("hold", Shape.Table(
            [Held, Blend, UntilStrain, UntilTime, UntilPosition],
            t => Ending(StepKind.Hold, t) with { StressMpa = t.Get(Held), BlendS = t.Get(Blend) })),
        ("profile", Shape.Table(
            [File, Points, Blend, UntilStrain, UntilTime, UntilPosition],
            t => Ending(StepKind.Profile, t) with { Profile = t.Get(File) ?? t.Get(Points), BlendS = t.Get(Blend) },
            OneOf(File, Points))),
        ("strain_rate", Shape.Table(
            [Rate, UntilStrain, UntilTime, UntilPosition, UntilStress],
            t => Ending(StepKind.StrainRate, t) with { StrainRatePerS = t.Get(Rate), UntilStressMpa = t.Get(UntilStress) })),
        ("unload", Shape.Table(
            [UnloadTime, Retract, ReturnTo, RetractVelocity],
            t => new StepSettings(StepKind.Unload)
            {
                BlendS = t.Get(UnloadTime),
                RetractMm = t.Get(Retract),
                ReturnToMm = t.Get(ReturnTo),
                VelocityMmS = t.Get(RetractVelocity),
            },
            OneWayBack)));

    private static void OneWayBack(Table t)
    {
        if (t.Has(Retract) && t.Has(ReturnTo))
            t.Refuse(ReturnTo, $"says how far to go back, as `{Retract.Name}` does; keep one of them");
    }

    private static StepSettings Ending(StepKind kind, Table t) =>
        new(kind) { UntilStrain = t.Get(UntilStrain), UntilTimeS = t.Get(UntilTime), UntilPositionMm = t.Get(UntilPosition) };

    private static Action<Table> OneOf(Key first, Key second) => t =>
    {
        if (t.Has(first) && t.Has(second))
            t.Refuse(second, $"says the same as `{first.Name}`; keep one of them");
        else if (!t.Has(first) && !t.Has(second))
            t.Refuse(first, $"is missing; add `{first.Name} = {first.Example}` or `{second.Name} = {second.Example}`");
    };
}
