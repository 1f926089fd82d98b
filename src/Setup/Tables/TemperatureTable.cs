using Stressloop.Config;
using Stressloop.Controller.Plans;
using Stressloop.Hal;
using Stressloop.Hal.Devices;
using Stressloop.Setup.Tables.Materials;
using static System.FormattableString;

namespace Stressloop.Setup.Tables;

/// <summary>What is done with the measured temperature. <paramref name="MaxC"/> is null for a default that follows the recipe.</summary>
public sealed record TemperatureSettings(double BandK, bool TripsOutsideBand, double? MaxC, bool FurnaceWithoutWatchdog = false);

/// <summary>The <c>[temperature]</c> table.</summary>
internal static class TemperatureTable
{
    private static readonly Key<double> Band = Key.WithDefault(
        "band_k", Shape.Above(0, 500), 10, "How far each thermocouple may be from the temperature asked for, either way. The certificate covers it.");

    private static readonly Key<bool> Trips = Key.WithDefault(
        "outside_band", Shape.Choice(("invalid", false), ("trip", true)), false, "Whether leaving the band under load only spoils the result, or trips.");

    private static readonly Key<double?> Max = Key.OptionalValue(
        "max_c", FormingTemperature.Celsius, "Above this the controller trips. Absent: 100 K above the band of the hottest step.", "1250");

    private static readonly Key<bool> Unguarded = Key.WithDefault(
        "furnace_without_watchdog", Shape.Flag, false, "Allows a furnace whose device has no heartbeat or watchdog. It stays hot if the controller is killed.");

    private static readonly TableShape<TemperatureSettings> Keys =
        Shape.Table([Band, Trips, Max, Unguarded], t => new TemperatureSettings(t.Get(Band), t.Get(Trips), t.Get(Max), t.Get(Unguarded)));

    public static Key<TemperatureSettings?> Root { get; } = Key.Optional(
        "temperature", Keys, "Watches the specimen's temperature. A `soak`, or binding `temperature_c`, implies it.");

    /// <summary>Rules that relate this table to others; they see the whole file.</summary>
    public static IEnumerable<Action<Table>> Rules => [HasItsThermocouple, FurnaceGoesOff, QuenchIsBound, WorkHasATemperature];

    public static TemperatureSettings? Read(Table root) =>
        !MaterialTable.IsMetal(root) ? null
        : root.Get(Root) ?? (Soaks(root) || HalTable.Binds(root, Accessory.Temperature) ? ConfigFile.Parse("", Root.Name, Keys) : null);

    private static bool Soaks(Table root) => RecipeTable.StepsOf(root).Any(each => each.Step.Kind == StepKind.Soak);

    private static void HasItsThermocouple(Table root)
    {
        if (root.Has(Root) && !MaterialTable.IsMetal(root))
            root.Refuse(Root, "is for a metal, since a linear material has no temperature; remove it");
        var signals = root.Get(HalTable.Root)?.Wiring.Signals;
        bool isNeeded = root.Has(Root) || Soaks(root) || signals?.Any(signal => signal.Kind.Unit == Accessory.Temperature.Info().Unit) == true;
        if (isNeeded && signals is not null && !HalTable.Binds(root, Accessory.Temperature))
            root.Refuse("hal.signals.temperature_c", "is missing; [temperature], a soak, a furnace and further thermocouples all need it. Bind it");
    }

    /// <summary>A heartbeat on another device stops a ram, and says nothing of the furnace.</summary>
    private static void FurnaceGoesOff(Table root)
    {
        var wiring = root.Get(HalTable.Root)?.Wiring;
        if (wiring?.Find(Accessory.Furnace)?.Channel.Device is not { } device || Read(root) is not { FurnaceWithoutWatchdog: false })
            return;
        if (!wiring.Devices[device].HasWatchdog && !wiring.Discretes.Any(each => each.Role == Role.Heartbeat && each.Channel.Device == device))
        {
            root.Refuse(
                "hal.signals.furnace_c",
                $"would stay hot if this program were killed. Add a channel of `{device}` to `heartbeat`, or give that device its watchdog. "
                + $"If something else switches the heating off, write `{Unguarded.Name} = true` under [{Root.Name}]");
        }
    }

    private static void QuenchIsBound(Table root)
    {
        if (root.Has(HalTable.Root) && !HalTable.Binds(root, Accessory.Quench) && RecipeTable.StepsOf(root).Any(each => each.Step.Kind == StepKind.Quench))
            root.Refuse($"hal.signals.{Accessory.Quench.Info().Key}", "is missing, and the recipe has a quench; bind it");
    }

    /// <summary>The specimen is worked at the temperature of the soak before, which its flow curves must cover.</summary>
    private static void WorkHasATemperature(Table root)
    {
        double? testC = root.Get(SpecimenTable.Root).Label.TemperatureC ?? root.Get(MaterialTable.Root)?.TemperatureC;
        double? maxC = root.Get(Root)?.MaxC, nowC = Soaks(root) ? null : testC;
        var refusals = new List<(string Path, string Why)>();
        if (testC >= maxC)
            refusals.Add(($"{Root.Name}.{Max.Name}", Invariant($"is not above the test's {testC} °C; raise it")));
        foreach (var (path, step) in RecipeTable.StepsOf(root))
        {
            nowC = step.Kind == StepKind.Soak ? step.TemperatureC ?? testC : step.Kind == StepKind.Quench ? null : nowC;
            bool works = step.Kind.Traits().Works && step is not { Kind: StepKind.Move, ByMm: < 0 };
            if (step.Kind == StepKind.Soak && nowC is null)
                refusals.Add(($"{path}.temperature_c", "is missing; add it, or `temperature_c` under [specimen]"));
            else if (step.TemperatureC >= maxC)
                refusals.Add(($"{path}.temperature_c", Invariant($"is not below `temperature.max_c` ({maxC}); lower it, or raise that")));
            else if (works && testC is not null && nowC is null)
                refusals.Add((path, Invariant($"works the specimen with the heating off; put a soak before it, such as at the test's {testC} °C")));
            else if (works && nowC != testC && root.Get(MaterialTable.Root)?.DataC is var (coldC, hotC) && (nowC < coldC || nowC > hotC))
                refusals.Add((path, Invariant($"works the specimen at {nowC} °C, and [material] covers {coldC} to {hotC} °C; soak it within that")));
        }

        foreach (var (path, why) in refusals.DistinctBy(refusal => refusal.Why))
            root.Refuse(path, why);
    }
}
