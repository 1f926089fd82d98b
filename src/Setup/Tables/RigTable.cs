using Stressloop.Config;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Setup.Tables;

public sealed record RigSettings(RigModel Model, RigTolerance Tolerance);

/// <summary>The <c>[rig]</c> table.</summary>
public static class RigTable
{
    private static readonly Key<DrivenEnds> Driven = Key.WithDefault(
        "driven", Shape.Choice<DrivenEnds>(), DrivenEnds.Both, "Which ends have a ram.");

    private static readonly Key<int> Delay = Key.WithDefault(
        "delay_cycles", Shape.Whole(0, 200), 0, "Cycles from a sample until its command acts, the bus included.");

    private static readonly Key<double> ActuatorLag = Key.WithDefault(
        "actuator_lag_ms", Shape.Number(0, 1e4), 0, "First-order lag from command to ram velocity.");

    private static readonly Key<double> SensorLag = Key.WithDefault(
        "sensor_lag_ms", Shape.Number(0, 1e4), 0, "First-order lag from face stress to reading.");

    private static readonly Key<double> PositionLag = Key.WithDefault(
        "position_lag_ms", Shape.Number(-10, 10), 0, "How long the position's reading trails the ram; negative if `delay_cycles` is rounded up.");

    private static readonly Key<double?> Stiffness = Key.OptionalValue(
        "frame_stiffness_kn_mm", Shape.Above(0, 1e7), "The spring at each of the two ends, even with one ram. Absent: rigid.", "400");

    private static readonly Key<double?> MachineStiffness = Key.OptionalValue(
        "machine_stiffness_kn_mm", Shape.Above(0, 1e7), "Or the whole frame's, as a data sheet gives it: half as much.", "200");

    private static readonly Key<IReadOnlyList<(double, double)>?> Curve = Key.Optional(
        "machine_stiffness_curve",
        RisingPairs(Shape.Above(0, 1e7)),
        "Or pairs of a force in kN and the whole frame's stiffness in kN/mm up to there.",
        "[[2, 60], [6, 150], [14, 200]]");

    private static readonly Key<double> Damping = Key.WithDefault(
        "frame_damping_kn_s_m", Shape.Number(0, 1e7), 0, "The dashpot beside the spring of each end.");

    private static readonly Key<int> DelayTolerance = Key.WithDefault(
        "delay_tolerance_cycles", Shape.Whole(0, 10), 0, "How far the delay may be off, either way.");

    private static readonly Key<double> ActuatorTolerance = Tolerance("actuator_lag");
    private static readonly Key<double> SensorTolerance = Tolerance("sensor_lag");
    private static readonly Key<double> StiffnessTolerance = Tolerance("frame_stiffness");
    private static readonly Key<double> DampingTolerance = Tolerance("frame_damping");

    private static readonly Key<IReadOnlyList<(double UpToHz, double Percent)>?> Unexplained = Key.Optional<IReadOnlyList<(double, double)>>(
        "unexplained_percent",
        RisingPairs(Shape.Number(0, 1e6)),
        "Pairs of a frequency in Hz and how far the real response may be from this model up to there, in percent of a plain spring's.",
        "[[30, 5], [500, 10]]");

    /// <summary>The keys, which a machine file and the simulated press use too.</summary>
    internal static TableShape<RigSettings> Keys { get; } = Shape.Table(
        [
            Driven, Delay, ActuatorLag, SensorLag, PositionLag, Stiffness, MachineStiffness, Curve, Damping,
            DelayTolerance, ActuatorTolerance, SensorTolerance, StiffnessTolerance, DampingTolerance, .. DriveKeys.All, Unexplained,
        ],
        Build,
        OneSpring,
        DriveKeys.PartsAreWhole);

    public static Key<RigSettings?> Root { get; } = Key.Optional(
        "rig", Keys, "What stands between the law and the specimen. Absent: ideal ends.");

    /// <summary>A measured rig as a <c>[rig]</c> table, to four digits.</summary>
    public static string Write(RigModel rig, RigTolerance tolerance, IReadOnlyList<(double UpToKn, double StiffnessKnMm)> stiffness)
    {
        static string Number(double value) => TomlText.Number(Rounding.ToDigits(value + 0, 4));
        static string Row((double, double)[] pairs) => $"  {string.Join(", ", pairs.Select(pair => Show(new Ends(pair.Item1, pair.Item2))))},\n";
        static string Show(object value) => value switch
        {
            double number => Number(number),
            Ends ends => $"[{Number(ends.Left)}, {Number(ends.Right)}]",
            IEnumerable<(double, double)> pairs => $"[\n{string.Concat(pairs.Chunk(5).Select(Row))}]",
            bool flag => flag ? "true" : "false",
            _ => TomlText.Quote($"{value}".ToLowerInvariant()),
        };

        (Key Key, object Value)[] entries =
        [
            (Driven, rig.Driven), (Delay, (double)rig.DelayCycles), (DelayTolerance, (double)tolerance.DelayCycles),
            (ActuatorLag, rig.ActuatorLagMs), (SensorLag, rig.SensorLagMs), (PositionLag, rig.PositionLagMs),
            (Curve, stiffness), (Damping, rig.Frame!.DampingKnSM), .. DriveKeys.Write(rig.Drive!, tolerance),
            (ActuatorTolerance, 100 * tolerance.ActuatorLag), (StiffnessTolerance, 100 * tolerance.FrameStiffness),
            (Unexplained, tolerance.Unexplained!.UpToHz.Zip(tolerance.Unexplained.Share, (hz, share) => (hz, 100 * share))),
        ];
        return $"\n[{Root.Name}]\n{string.Concat(entries.Select(entry => $"{entry.Key.Name} = {Show(entry.Value)}\n"))}";
    }

    internal static DrivenEnds DrivenOf(Table root) => root.Get(Root)?.Model.Driven ?? DrivenEnds.Both;

    internal static Key<double> Tolerance(string name) =>
        Key.WithDefault($"{name}_tolerance_percent", Shape.Number(0, 90), 0, "How far the figure of that name may be off, either way.");

    private static Shape<IReadOnlyList<(double, double)>> RisingPairs(Shape<double> each) =>
        Shape.List(Shape.List(each, 2, 2), 1, 200).Select<IReadOnlyList<(double, double)>>(pairs =>
            pairs.Select((pair, i) => pair[0] > (i == 0 ? 0 : pairs[i - 1][0])).All(rises => rises)
                ? [.. pairs.Select(pair => (pair[0], pair[1]))]
                : throw new FormatException("is out of order; the first figures of the pairs must be above 0, and rise"));

    private static RigSettings Build(Table t)
    {
        double? eachEnd = t.Get(Stiffness) ?? 2 * (t.Get(MachineStiffness) ?? t.Get(Curve)?.Max(stretch => stretch.Item2));
        var model = new RigModel(t.Get(Driven), t.Get(Delay), t.Get(ActuatorLag), t.Get(SensorLag), eachEnd is { } k ? new Frame(k, t.Get(Damping)) : null)
        {
            PositionLagMs = t.Get(PositionLag),
            Drive = DriveKeys.Read(t),
            Seating = t.Get(Curve) is { Count: > 1 } curve ? Seating.Of(curve) : null,
        };
        var tolerance = new RigTolerance(
            t.Get(DelayTolerance), t.Get(ActuatorTolerance) / 100, t.Get(SensorTolerance) / 100, t.Get(StiffnessTolerance) / 100, t.Get(DampingTolerance) / 100)
        {
            Unexplained = t.Get(Unexplained) is { } bands
                ? new ResponseBound([.. bands.Select(band => band.UpToHz)], [.. bands.Select(band => band.Percent / 100)])
                : null,
        };
        return new RigSettings(model, DriveKeys.Widen(t, tolerance));
    }

    private static void OneSpring(Table t)
    {
        Key[] springs = [Stiffness, MachineStiffness, Curve];
        t.RefuseSecondOf(springs);
        if (!springs.Any(t.Has) && t.Has(Damping))
            t.Refuse(Damping, $"needs `{Stiffness.Name}` beside it; add that, or remove both for a rigid frame");
    }
}
