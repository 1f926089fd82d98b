using Stressloop.Config;

namespace Stressloop.Setup.Tables;

/// <summary>What a lab demands of a valid result.</summary>
public sealed record ToleranceSettings(double StressPercent, double Strain, double RatePercent, double HeldLengthMm);

/// <summary>The <c>[tolerances]</c> table.</summary>
internal static class TolerancesTable
{
    private static readonly Key<double> Stress = Key.WithDefault(
        "stress_percent", Shape.Above(0, 100), 2, "The largest bound on the flow stress's error, and how far a held stress may be from its target.");

    private static readonly Key<double> Strain = Key.WithDefault(
        "strain", Shape.Above(0, 1), 0.02, "The largest bound on the strain's error, and how far a step may end from its strain.");

    private static readonly Key<double> Rate = Key.WithDefault(
        "rate_percent", Shape.Above(0, 100), 10, "How far a strain rate or a speed may be from the one asked for, anywhere in its step.");

    private static readonly Key<double> HeldLength = Key.WithDefault(
        "held_length_mm", Shape.Above(0, 10), 0.003, "How far a length may wander in a step that holds it under load, as in a relaxation.");

    private static readonly TableShape<ToleranceSettings> Keys = Shape.Table(
        [Stress, Strain, Rate, HeldLength], t => new ToleranceSettings(t.Get(Stress), t.Get(Strain), t.Get(Rate), t.Get(HeldLength)));

    public static Key<ToleranceSettings?> Root { get; } = Key.Optional(
        "tolerances", Keys, "What a stroke's result must keep to, to be valid. The temperature's is `temperature.band_k`.");
}
