using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Setup.Tables;

/// <summary>Converts between the two ways of giving a gain, for both ends at once.</summary>
public static class Reflections
{
    public static Ends GainOf(this Bar bar, Ends kappa) => new(bar.GainOf(0, kappa.Left), bar.GainOf(1, kappa.Right));

    public static Ends KappaOf(this Bar bar, Ends gain) => new(bar.KappaOf(0, gain.Left), bar.KappaOf(1, gain.Right));
}
