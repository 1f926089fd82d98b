using MathNet.Numerics;

namespace Stressloop.Method;

/// <summary>A stationary correlation function: how alike a random field is at two places a given distance apart.</summary>
public sealed record Kernel
{
    /// <summary>The largest finite smoothness. Beyond it a Matérn kernel is the Gaussian one to three digits.</summary>
    public const double MaxSmoothness = 1000;

    private Kernel(double smoothness, double correlationLength)
    {
        Require.Positive(correlationLength);
        (Smoothness, CorrelationLength) = (smoothness, correlationLength);
    }

    /// <summary>The Matérn order ν: ½ for the exponential kernel, infinite for the Gaussian one.</summary>
    public double Smoothness { get; }

    /// <summary>The length ℓ over which the correlation fades.</summary>
    public double CorrelationLength { get; }

    /// <summary>exp(−r²/2ℓ²), whose samples are smooth.</summary>
    public static Kernel Gaussian(double correlationLength) => new(double.PositiveInfinity, correlationLength);

    /// <summary>exp(−r/ℓ), whose samples are continuous but rough.</summary>
    public static Kernel Exponential(double correlationLength) => new(0.5, correlationLength);

    /// <summary>2^(1−ν)/Γ(ν) z^ν K_ν(z) with z = √(2ν) r/ℓ, for any ν above 0 and up to <see cref="MaxSmoothness"/>.</summary>
    public static Kernel Matern(double smoothness, double correlationLength)
    {
        Require.Positive(smoothness);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(smoothness, MaxSmoothness);
        return new Kernel(smoothness, correlationLength);
    }

    /// <summary>The correlation at this distance, from 0 to 1.</summary>
    public double Correlation(double distance)
    {
        double r = Math.Abs(distance) / CorrelationLength;
        return Smoothness switch
        {
            double.PositiveInfinity => Math.Exp(-r * r / 2),
            _ when r < 1e-100 => 1,
            _ => ByRecurrence(Math.Sqrt(2 * Smoothness) * r),
        };
    }

    private static double OfLowOrder(double order, double z) => order switch
    {
        0.5 => Math.Exp(-z),
        1.5 => (1 + z) * Math.Exp(-z),
        _ when z > 700 => 0,
        _ => 2 * Math.Pow(z / 2, order) / SpecialFunctions.Gamma(order) * SpecialFunctions.BesselKScaled(order, z) * Math.Exp(-z),
    };

    // K_ν overflows at high orders, so the whole product climbs from a low one: m(ν+1) = m(ν) + z² m(ν−1) / (4ν(ν−1)).
    private double ByRecurrence(double z)
    {
        if (Smoothness <= 2)
            return OfLowOrder(Smoothness, z);
        int climbs = (int)Math.Ceiling(Smoothness) - 2;
        double order = Smoothness - climbs;
        double below = OfLowOrder(order - 1, z), value = OfLowOrder(order, z);
        for (int i = 0; i < climbs; i++, order++)
            (below, value) = (value, value + (z * z * below / (4 * order * (order - 1))));
        return value;
    }
}
