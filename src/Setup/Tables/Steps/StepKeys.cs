using Stressloop.Config;
using Stressloop.Controller.Plans;
using Stressloop.Setup.Tables.Materials;

namespace Stressloop.Setup.Tables.Steps;

/// <summary>The keys of <c>[[recipe.steps]]</c>. Velocities and positions are sums over the driven rams.</summary>
internal static class StepKeys
{
    public const string NoReversal = "reversed load is not offered; values count positive in the direction of `recipe.loading`";

    private static readonly Shape<double> Speed = Shape.Above(0, 1e5), Seconds = Shape.Above(0, 1e7), Position = Shape.Number(-1e5, 1e5);
    private static readonly Shape<double> Force = Shape.Above(0, 1e6, NoReversal), Stress = Shape.Above(0, 1e5, NoReversal);

    private static readonly Key<double> ApproachVelocity = Key.Required("velocity_mm_s", Speed, "The speed of the free travel.", "5");

    private static readonly Key<double> ApproachEnd = Key.Required(
        "until_position_mm", Position, "Where the approach ends, short of the specimen. Contact before `gap_mm` trips.", "1");

    private static readonly Key<double?> TouchVelocity = Key.OptionalValue(
        "velocity_mm_s", Speed, "The speed at which the ram feels for contact. Absent: 0.3 mm/s.", "0.3");

    private static readonly Key<double?> MaxTravel = Key.OptionalValue(
        "max_travel_mm",
        Shape.Above(0, 1e5),
        "How far it searches before a trip. Absent: 1 mm more than expected.",
        "2");

    private static readonly Key<double?> RampTo =
        Key.OptionalValue("stress_mpa", Stress, "Where the ramp ends. Absent: the target.", "65");
    private static readonly Key<double?> RampTime = Key.OptionalValue("time_s", Seconds, "How long the ramp takes.", "1");
    private static readonly Key<double?> RampRate =
        Key.OptionalValue("rate_mpa_s", Shape.Above(0, 1e7), "How steep the ramp is, instead of its time.", "60");

    private static readonly Key<double?> RampToForce = Key.OptionalValue("force_kn", Force, "Or the force at which it ends.", "5");
    private static readonly Key<double?> RampForceRate = Key.OptionalValue("rate_kn_s", Force, "How steep a ramp to a force is.", "5");
    private static readonly Key<double?> HeldForce = Key.OptionalValue("force_kn", Force, "Or the force to hold.", "5");

    private static readonly Key<double?> Held = Key.OptionalValue(
        "stress_mpa",
        Stress,
        "The stress to hold. Absent: where a ramp, hold or profile just before it ends, or else the target.",
        "65");

    private static readonly Key<double> Blend = Key.WithDefault(
        "blend_s", Seconds, 0.25, "The time in which the last step's setpoint moves onto this one's.");

    private static readonly Key<Polyline?> File = Key.Optional(
        "file",
        Shape.FilePath.Select(StressProfile.Read),
        "A CSV file with time and stress, in s and MPa unless its headings say otherwise.",
        "\"profile.csv\"");

    private static readonly Key<Polyline?> Points = Key.Optional(
        "points",
        Shape.List(Shape.List(Shape.Number(0, 1e6, NoReversal), 2, 2), 2, 10_000).Select(StressProfile.FromPoints),
        "Pairs of time (s) and stress (MPa), instead of a file.",
        "[[0, 60], [1, 70]]");

    private static readonly Key<double> Rate = Key.Required(
        "rate_per_s", Shape.Number(0, 1e4, NoReversal), "The true strain rate. 0 keeps the specimen's length while the stress relaxes.", "1");

    private static readonly Key<double> UnloadTime = Key.WithDefault("time_s", Seconds, 0.1, "The time in which the stress is taken off.");
    private static readonly Key<double?> Retract = Key.OptionalValue(
        "retract_mm",
        Shape.Number(0, 1e4),
        "How far the rams then back away. Absent: 0.25 mm at the end of a metal's compression, to read the zero again; otherwise 0.",
        "1");

    private static readonly Key<double?> ReturnTo =
        Key.OptionalValue("return_to_mm", Position, "Or the position to which they go back.", "0");

    private static readonly Key<double?> RetractVelocity =
        Key.OptionalValue("velocity_mm_s", Speed, "How fast they back away. Absent: 2 mm/s.", "2");

    private static readonly Key<double?> UntilStrain = Key.OptionalValue(
        "until_strain", Shape.Above(0, 2.9, NoReversal), "Ends the step at this true plastic strain, counted from the first contact.", "0.8");

    private static readonly Key<double?> UntilTime =
        Key.OptionalValue("until_time_s", Seconds, "Ends the step this long after it began.", "2");
    private static readonly Key<double?> UntilPosition =
        Key.OptionalValue("until_position_mm", Position, "Ends the step at this ram position.", "8");
    private static readonly Key<double?> UntilStress =
        Key.OptionalValue("until_stress_mpa", Stress, "Ends the step at this stress.", "70");

    private static readonly Key<double?> UntilForce = Key.OptionalValue("until_force_kn", Force, "Ends the step at this force.", "5");

    private static readonly Key<bool> UntilFracture = Key.WithDefault(
        "until_fracture", Shape.Flag, false, "Makes a fracture the stroke's normal end, and no trip.");

    private static readonly Key<double?> ByStrain = Key.OptionalValue(
        "by_strain", Shape.Above(0, 2.9, NoReversal), "Ends the step once it has added this much strain.", "0.1");

    private static readonly Key<double?> ByTravel = Key.OptionalValue("by_mm", Shape.Above(0, 1e5), "Ends the step after this travel.", "2");

    private static readonly Key<double> RamSpeed = Key.Required("velocity_mm_s", Shape.Above(0, 1e5, NoReversal), "The rams' speed.", "1");
    private static readonly Key<double?> MoveTo = Key.OptionalValue("to_mm", Position, "The position to go to.", "3");
    private static readonly Key<double?> MoveBy = Key.OptionalValue("by_mm", Position, "Or how far to go; negative is away from the specimen.", "-0.5");
    private static readonly Key<double> WaitTime = Key.Required("time_s", Seconds, "How long the rams keep their position.", "10");

    private static readonly Key<double?> SoakAt = Key.OptionalValue(
        "temperature_c", FormingTemperature.Celsius, "The temperature to reach. Absent: that of [specimen] or [material].", "1100");

    private static readonly Key<double?> HeatingRate = Key.OptionalValue(
        "rate_k_s", Shape.Above(0, 1e5), "How fast the furnace's setpoint goes there, up or down. Absent: at once.", "10");

    private static readonly Key<double> SoakTime = Key.Required(
        "time_s", Seconds, "How long every thermocouple must then stay within `temperature.band_k`, without a break.", "60");

    private static readonly Key<double> MaxWait = Key.WithDefault(
        "max_wait_s", Seconds, 3600, "How long it may stay outside the band after the ramp, before a trip.");

    private static readonly Key<double?> SoakForce = Key.OptionalValue(
        "force_kn", Force, "A small force that keeps the specimen in place while it expands. Absent: the rams keep their position.", "0.4");

    private static readonly Key<double> HitRate = Key.Required("rate_per_s", Shape.Number(0.05, 1e3, NoReversal), "The true strain rate.", "10");

    private static readonly Key<double?> Pause = Key.OptionalValue(
        "pause_s", Seconds, "The time from the end of the hit before to this one's contact. Absent: as soon as the rams are ready.", "1");

    private static readonly Key<double> QuenchTime = Key.Required("time_s", Seconds, "How long the quench is on, with the heating off.", "5");

    private static readonly Key[] Ends = [UntilStrain, UntilTime, UntilPosition, ByStrain, ByTravel];

    public static Shape<StepEntry> Step { get; } = Shape.Variants(
        "do",
        Variant(
            "approach",
            [ApproachVelocity, ApproachEnd],
            t => new StepSettings(StepKind.Approach) { VelocityMmS = t.Get(ApproachVelocity), UntilPositionMm = t.Get(ApproachEnd) }),
        Variant(
            "touch",
            [TouchVelocity, MaxTravel],
            t => new StepSettings(StepKind.Touch) { VelocityMmS = t.Get(TouchVelocity), MaxTravelMm = t.Get(MaxTravel) }),
        Variant(
            "ramp",
            [RampTo, RampToForce, RampTime, RampRate, RampForceRate, UntilStrain, UntilPosition],
            t => new StepSettings(StepKind.Ramp)
            {
                StressMpa = t.Get(RampTo) ?? t.Get(RampToForce),
                InForce = t.Has(RampToForce),
                BlendS = t.Get(RampTime),
                BlendMpaS = t.Get(RampRate) ?? t.Get(RampForceRate),
                UntilStrain = t.Get(UntilStrain),
                UntilPositionMm = t.Get(UntilPosition),
            },
            AtMostOne(RampTo, RampToForce),
            RampHasOnePace),
        Variant(
            "hold",
            [Held, HeldForce, Blend, .. Ends],
            t => Ending(StepKind.Hold, t) with { StressMpa = t.Get(Held) ?? t.Get(HeldForce), InForce = t.Has(HeldForce), BlendS = t.Get(Blend) },
            AtMostOne(Held, HeldForce)),
        Variant(
            "profile",
            [File, Points, Blend, .. Ends],
            t => Ending(StepKind.Profile, t) with { Profile = t.Get(File) ?? t.Get(Points), BlendS = t.Get(Blend) },
            OneOf(File, Points)),
        Variant(
            "strain_rate",
            [Rate, .. Ends, UntilStress, UntilForce, UntilFracture],
            t => EndingOnLoad(StepKind.StrainRate, t) with { StrainRatePerS = t.Get(Rate) },
            AtMostOne(UntilStress, UntilForce)),
        Variant(
            "hit",
            [HitRate, UntilStrain, ByStrain, Pause],
            t => new StepSettings(StepKind.Hit)
            {
                StrainRatePerS = t.Get(HitRate),
                UntilStrain = t.Get(UntilStrain),
                ByStrain = t.Get(ByStrain),
                PauseS = t.Get(Pause),
            },
            OneOf(UntilStrain, ByStrain)),
        Variant(
            "speed",
            [RamSpeed, .. Ends, UntilStress, UntilForce, UntilFracture],
            t => EndingOnLoad(StepKind.Speed, t) with { VelocityMmS = t.Get(RamSpeed) },
            AtMostOne(UntilStress, UntilForce)),
        Variant(
            "move",
            [MoveTo, MoveBy, RamSpeed],
            t => new StepSettings(StepKind.Move) { ToMm = t.Get(MoveTo), ByMm = t.Get(MoveBy), VelocityMmS = t.Get(RamSpeed) },
            OneOf(MoveTo, MoveBy)),
        Variant("wait", [WaitTime], t => new StepSettings(StepKind.Wait) { UntilTimeS = t.Get(WaitTime) }),
        Variant(
            "cycles",
            [.. WaveKeys.All, UntilStrain],
            t => WaveKeys.Read(t) with { UntilStrain = t.Get(UntilStrain) },
            OneOf(WaveKeys.Peaks)),
        Variant(
            "soak",
            [SoakAt, HeatingRate, SoakTime, MaxWait, SoakForce],
            t => new StepSettings(StepKind.Soak)
            {
                TemperatureC = t.Get(SoakAt),
                HeatingKS = t.Get(HeatingRate),
                UntilTimeS = t.Get(SoakTime),
                MaxWaitS = t.Get(MaxWait),
                StressMpa = t.Get(SoakForce),
                InForce = t.Has(SoakForce),
            }),
        Variant("quench", [QuenchTime], t => new StepSettings(StepKind.Quench) { UntilTimeS = t.Get(QuenchTime) }),
        Variant("repeat", Repeat.Keys, Repeat.Read),
        Variant(
            "unload",
            [UnloadTime, Retract, ReturnTo, RetractVelocity],
            t => new StepSettings(StepKind.Unload)
            {
                BlendS = t.Get(UnloadTime),
                RetractMm = t.Get(Retract),
                ReturnToMm = t.Get(ReturnTo),
                VelocityMmS = t.Get(RetractVelocity),
            },
            OneWayBack));

    private static (string, TableShape<StepEntry>) Variant(string name, Key[] keys, Func<Table, StepEntry> build, params Action<Table>[] rules) =>
        (name, Shape.Table(keys, build, rules));

    private static void RampHasOnePace(Table t)
    {
        var (rate, other, aim) = t.Has(RampToForce) ? (RampForceRate, RampRate, "`force_kn`") : (RampRate, RampForceRate, "a stress");
        if (t.Has(other))
            t.Refuse(other, $"does not go with a ramp to {aim}; write `{rate.Name}`");
        else
            OneOf(RampTime, rate)(t);
    }

    private static void OneWayBack(Table t)
    {
        if (t.Has(Retract) && t.Has(ReturnTo))
            t.Refuse(ReturnTo, $"says how far to go back, as `{Retract.Name}` does; keep one of them");
    }

    private static StepSettings Ending(StepKind kind, Table t) => new(kind)
    {
        UntilStrain = t.Get(UntilStrain),
        UntilTimeS = t.Get(UntilTime),
        UntilPositionMm = t.Get(UntilPosition),
        ByStrain = t.Get(ByStrain),
        ByMm = t.Get(ByTravel),
    };

    private static StepSettings EndingOnLoad(StepKind kind, Table t) =>
        Ending(kind, t) with { UntilStressMpa = t.Get(UntilStress) ?? t.Get(UntilForce), InForce = t.Has(UntilForce), UntilFracture = t.Get(UntilFracture) };

    private static Action<Table> AtMostOne(params Key[] keys) => t => t.RefuseSecondOf(keys);

    private static Action<Table> OneOf(params Key[] keys) => t =>
    {
        t.RefuseSecondOf(keys);
        if (!keys.Any(t.Has))
            t.Refuse(keys[0], $"is missing; add {string.Join(" or ", keys.Select(key => $"`{key.Name} = {key.Example}`"))}");
    };
}
