using System.Globalization;

namespace Stressloop.Config;

public static class Rounding
{
    /// <summary>Rounds to significant digits, so that a figure that is stored or shown as text reads back as exactly the same.</summary>
    public static double ToDigits(double value, int digits = 6) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
