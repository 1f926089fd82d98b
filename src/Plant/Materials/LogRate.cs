namespace Stressloop.Plant.Materials;

/// <summary>ln ε̇, which the laws work in, kept to a span in which no power of the rate overflows.</summary>
internal static class LogRate
{
    /// <summary>About 10⁻³⁰/s: slower than this is standing still.</summary>
    public const double Min = -69;

    /// <summary>About 10¹²/s, where a law's answer saturates.</summary>
    public const double Max = 28;

    public static double Of(double ratePerS) => ratePerS <= 0 ? Min : Math.Clamp(Math.Log(ratePerS), Min, Max);

    public static double ToRate(double logRate) => logRate <= Min ? 0 : Math.Exp(Math.Min(logRate, Max));
}
