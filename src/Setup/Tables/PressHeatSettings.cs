using Stressloop.Config;
using Stressloop.Setup.Tables.Materials;

namespace Stressloop.Setup.Tables;

/// <summary>How the simulated specimen gains and loses heat. The design never reads this.</summary>
public sealed record PressHeatSettings(double? StartC, double FurnaceLagS, double WorkShare, double DieCoolingPerS, double DiesC, double? ThermocoupleBreaksS)
{
    private static readonly Key<double?> Start = Key.OptionalValue(
        "start_c",
        FormingTemperature.Celsius,
        "Its temperature at the start, to which it returns with the heating off. Absent: 20 if the recipe has a soak, or else the test's.",
        "900");

    private static readonly Key<double> FurnaceLag = Key.WithDefault(
        "furnace_lag_s", Shape.Number(1e-3, 1e6), 2, "The time constant with which it follows the furnace's setpoint.");

    private static readonly Key<double> Work = Key.WithDefault(
        "heat_of_forming_percent", Shape.Number(0, 100), 90, "The share of the plastic work that heats it.");

    private static readonly Key<double> DieCooling = Key.WithDefault(
        "die_cooling_per_s", Shape.Number(0, 1e3), 0, "How fast it takes on the dies' temperature while under load.");

    private static readonly Key<double> Dies = Key.WithDefault("dies_c", FormingTemperature.Celsius, 20, "The dies' temperature.");

    private static readonly Key<double?> Breaks = Key.OptionalValue(
        "thermocouple_breaks_s", Shape.Number(0, 1e7), "The time after the first start at which its thermocouple breaks. Absent: it never does.", "5");

    private static readonly Key<double> Expansion = Key.WithDefault(
        "expansion_per_k", Shape.Number(0, 1e-4), 0, "Its thermal expansion, about 2e-5 for hot steel. `gap_mm` is that at its starting temperature.");

    private static readonly TableShape<PressHeatSettings> Keys = Shape.Table(
        [Start, FurnaceLag, Work, DieCooling, Dies, Breaks, Expansion],
        t => new PressHeatSettings(t.Get(Start), t.Get(FurnaceLag), t.Get(Work) / 100, t.Get(DieCooling), t.Get(Dies), t.Get(Breaks))
        {
            ExpansionPerK = t.Get(Expansion),
        });

    public double ExpansionPerK { get; init; }

    /// <summary>What an empty table means.</summary>
    public static PressHeatSettings Defaults { get; } = ConfigFile.Parse("", "heat", Keys);

    internal static Key<PressHeatSettings?> Root { get; } = Key.Optional(
        "heat", Keys, "A metal's furnace, heat of forming and cooling. [temperature] implies it. Absent: it keeps its temperature.");
}
