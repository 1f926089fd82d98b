using Stressloop.Config;
using static System.FormattableString;

namespace Stressloop.Setup.Tables.Materials;

/// <summary>The temperature at which a flow law is used, which must be one that its data cover.</summary>
internal static class FormingTemperature
{
    public const double LowestC = -200;

    public static Shape<double> Celsius { get; } = Shape.Number(LowestC, 3000);

    public static Key<double> Key { get; } = Config.Key.Required(
        "temperature_c", Celsius, "The specimen's temperature, constant over the stroke. It must lie within the data.", "1100");

    public static void RefuseOutside(Table t, double coldest, double hottest)
    {
        double temperature = t.Get(Key);
        if (temperature >= coldest && temperature <= hottest)
            return;
        string covered = coldest == hottest ? Invariant($"only {coldest} °C") : Invariant($"{coldest} to {hottest} °C");
        t.Refuse(
            Key, Invariant($"is {temperature} °C, but the data cover {covered}; form there, or fit curves that reach {temperature} °C"));
    }
}
