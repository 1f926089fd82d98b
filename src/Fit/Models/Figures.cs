using System.Globalization;

namespace Stressloop.Fit.Models;

/// <summary>Rounds to significant figures, so that what is reported is exactly what a config will hold.</summary>
internal static class Figures
{
    public static double Round(double value, int figures) =>
        double.Parse(value.ToString($"E{figures - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
