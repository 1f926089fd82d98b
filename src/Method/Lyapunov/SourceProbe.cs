namespace Stressloop.Method;

/// <summary>The source at one place, seen by one wave of each family. There the theorem's eigenproblem is 2 × 2.</summary>
/// <param name="Lead">The travel time of R⁺ to this place less that of R⁻.</param>
/// <param name="Source">|D̂|^-½ Q̂ |D̂|^½ for the two waves.</param>
internal readonly record struct SourceProbe(double Lead, Matrix2 Source)
{
    /// <summary>
    /// λ_min(W^-½ (W Q̂ + Q̂ᵀ W) W^-½), and its derivative in <paramref name="imbalance"/> = ln(h⁺/h⁻). It is concave in that and in μ̂.
    /// </summary>
    public (double Value, double Slope) Lowest(double muHat, double imbalance)
    {
        double ratio = Math.Exp(Math.Clamp((imbalance - (muHat * Lead)) / 2, -200, 200));
        double up = Source.B * ratio, down = Source.C / ratio, difference = Source.A - Source.D;
        double radius = Math.Sqrt((difference * difference) + ((up + down) * (up + down)));
        return (Source.A + Source.D - radius, radius > 0 ? -(up + down) * (up - down) / (2 * radius) : 0);
    }
}
