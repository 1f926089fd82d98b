using MathNet.Numerics.Interpolation;
using Stressloop.Plant.Materials;

namespace Stressloop.Commissioning;

/// <summary>A family of alloys, within which modulus and density differ little.</summary>
public enum Metal
{
    Steel,
    Aluminium,
    Titanium,
    Copper,
    Nickel,
    Magnesium,
}

/// <summary>Round, typical values of what flow curves do not show.</summary>
public static class Metals
{
    public static double DensityKgM3(this Metal metal) => Typical(metal).DensityKgM3;

    public static double ModulusMpa(this Metal metal, double temperatureC)
    {
        var (_, celsius, gpa) = Typical(metal);
        return 1000 * Math.Round(LinearSpline.InterpolateSorted(celsius, gpa).Interpolate(Math.Clamp(temperatureC, celsius[0], celsius[^1])));
    }

    /// <summary>
    /// Aluminium for what is soft at a temperature that aluminium stands, and otherwise steel. Steel is the safe guess, since a stiffer
    /// specimen makes the loop harder to stabilise.
    /// </summary>
    public static Metal Guess(IFlowLaw law, double temperatureC)
    {
        double stress = law.FlowStress(Math.Min(0.2, law.Range.MaxStrain), law.Range.MinRatePerS);
        return temperatureC <= 560 && stress < double.Lerp(330, 130, Math.Max(0, temperatureC) / 560) ? Metal.Aluminium : Metal.Steel;
    }

    private static (double DensityKgM3, double[] Celsius, double[] Gpa) Typical(Metal metal) => metal switch
    {
        Metal.Aluminium => (2700, [20, 300, 550], [70, 58, 43]),
        Metal.Titanium => (4450, [20, 500, 1100], [114, 88, 55]),
        Metal.Copper => (8900, [20, 500, 950], [125, 100, 70]),
        Metal.Nickel => (8200, [20, 700, 1200], [210, 165, 105]),
        Metal.Magnesium => (1770, [20, 450], [45, 32]),
        _ => (7600, [20, 500, 1100, 1350], [210, 175, 100, 70]),
    };
}
