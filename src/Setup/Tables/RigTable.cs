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

    private static readonly Key<double?> Stiffness = Key.OptionalValue(
        "frame_stiffness_kn_mm", Shape.Above(0, 1e7), "The spring between each ram and its face. Absent: rigid.", "400");

    private static readonly Key<double> Damping = Key.WithDefault(
        "frame_damping_kn_s_m", Shape.Number(0, 1e7), 0, "The dashpot beside that spring.");

    private static readonly Key<int> DelayTolerance = Key.WithDefault(
        "delay_tolerance_cycles", Shape.Whole(0, 10), 0, "How far the delay may be off, either way.");

    private static readonly Key<double> ActuatorTolerance = Tolerance("actuator_lag", "actuator lag");
    private static readonly Key<double> SensorTolerance = Tolerance("sensor_lag", "sensor lag");
    private static readonly Key<double> StiffnessTolerance = Tolerance("frame_stiffness", "frame's stiffness");
    private static readonly Key<double> DampingTolerance = Tolerance("frame_damping", "frame's damping");

    public static Key<RigSettings?> Root { get; } = Key.Optional(
        "rig",
        Shape.Table(
            [
                Driven, Delay, ActuatorLag, SensorLag, Stiffness, Damping,
                DelayTolerance, ActuatorTolerance, SensorTolerance, StiffnessTolerance, DampingTolerance,
            ],
            Build,
            DampingNeedsASpring),
        "What stands between the law and the specimen. Absent: ideal ends, which only the theorem has.");

    private static Key<double> Tolerance(string name, string what) =>
        Key.WithDefault($"{name}_tolerance_percent", Shape.Number(0, 90), 0, $"How far the {what} may be off, either way.");

    private static RigSettings Build(Table t) => new(
        new RigModel(t.Get(Driven), t.Get(Delay), t.Get(ActuatorLag), t.Get(SensorLag), t.Get(Stiffness) is { } k ? new Frame(k, t.Get(Damping)) : null),
        new RigTolerance(t.Get(DelayTolerance), t.Get(ActuatorTolerance) / 100, t.Get(SensorTolerance) / 100,
            t.Get(StiffnessTolerance) / 100, t.Get(DampingTolerance) / 100));

    private static void DampingNeedsASpring(Table t)
    {
        if (t.Has(Damping) && t.Get(Stiffness) is null)
            t.Refuse(Damping, $"needs `{Stiffness.Name}` beside it; add that, or remove both for a rigid frame");
    }
}
