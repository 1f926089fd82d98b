using System.Globalization;

namespace Stressloop.Design.Loop;

public static class Rounding
{
    /// <summary>Rounds to the digits that matter, for figures that are stored and sent as text.</summary>
    public static double ToDigits(double value, int digits = 6) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
