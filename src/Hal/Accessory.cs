using System.Text.Json;

namespace Stressloop.Hal;

/// <summary>
/// A signal of the specimen, not of a ram. A ram can be jogged without it, so its failure does not fail a read. What is declared here gets its key
/// in the config and its place in the reading or the command, the recording, the status and the CSV. Recordings hold these numbers, so they
/// never change.
/// </summary>
public enum Accessory
{
    Extension = 0,
    Temperature = 1,
    Temperature2 = 2,
    Temperature3 = 3,
    Furnace = 4,
    Quench = 5,
}

public enum AccessoryUse
{
    Measured,

    /// <summary>A value for another controller to reach, which need not be written in every cycle.</summary>
    Setpoint,

    /// <summary>On or off, so a digital output can carry it.</summary>
    Switched,
}

/// <summary>The declaration of a signal.</summary>
/// <param name="Name">As a config's channels spell it.</param>
/// <param name="Unit">As people read it.</param>
/// <param name="Meaning">For the config's reference.</param>
/// <param name="Use">Which kinds of channel can carry it.</param>
public sealed record AccessoryInfo(string Name, string Unit, string Meaning, AccessoryUse Use = AccessoryUse.Measured)
{
    public bool IsOutput => Use != AccessoryUse.Measured;

    /// <summary>Its name in a config, a status and a CSV, which ends in the unit.</summary>
    public JsonEncodedText Key { get; } = JsonEncodedText.Encode($"{Name}_{Unit.TrimStart('°').ToLowerInvariant()}");
}

public static class Accessories
{
    /// <summary>An output in per cent that is only switched.</summary>
    public const double FullyOn = 100;

    private const string FurtherThermocouple = "A further thermocouple, held to the band too.";

    private static readonly Accessory[] Members = Enum.GetValues<Accessory>();
    private static readonly AccessoryInfo[] Declared = Array.ConvertAll(Members, Declare);

    public static ReadOnlySpan<Accessory> All => Members;

    public static AccessoryInfo Info(this Accessory accessory) => Declared[(int)accessory];

    private static AccessoryInfo Declare(Accessory accessory) => accessory switch
    {
        Accessory.Extension => new("extension", "mm", "The change of an extensometer's gauge length, positive under load. Strain is then controlled on it."),
        Accessory.Temperature => new("temperature", "°C", "The specimen's temperature. A value outside `valid` is a broken thermocouple."),
        Accessory.Temperature2 => new("temperature_2", "°C", FurtherThermocouple),
        Accessory.Temperature3 => new("temperature_3", "°C", FurtherThermocouple),
        Accessory.Furnace => new(
            "furnace", "°C", "The setpoint for a furnace's own controller. With the heating off, the channel gets `zero`.", AccessoryUse.Setpoint),
        Accessory.Quench => new(
            "quench", "percent", "100 during a `quench` step, for its valve; a digital output is on. Otherwise, and after a trip, the channel gets `zero`.",
            AccessoryUse.Switched),
    };
}
