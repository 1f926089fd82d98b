using System.Text.Json.Serialization;

namespace Stressloop.Plant;

/// <summary>
/// What the whole machine gives beyond its frame's spring, while joints and faces bed in or backlash is taken up. The curve runs straight
/// from point to point, begins at no force and no deflection, and is level past its end.
/// </summary>
/// <param name="ForceKn">Rising, from 0.</param>
/// <param name="DeflectionMm">Never falling, from 0.</param>
public sealed record Seating(double[] ForceKn, [property: JsonPropertyName("give_mm")] double[] DeflectionMm)
{
    /// <summary>From the whole machine's stiffness in stretches of force, the first of which begins at 0.</summary>
    /// <returns>The seating on top of the stiffest stretch.</returns>
    public static Seating Of(IReadOnlyList<(double UpToKn, double StiffnessKnMm)> stretches)
    {
        double stiffest = stretches.Max(stretch => stretch.StiffnessKnMm);
        double[] force = [0, .. stretches.Select(stretch => stretch.UpToKn)], deflection = new double[force.Length];
        for (int i = 1; i < force.Length; i++)
            deflection[i] = deflection[i - 1] + ((force[i] - force[i - 1]) * ((1 / stretches[i - 1].StiffnessKnMm) - (1 / stiffest)));
        return new Seating(force, deflection);
    }

    /// <summary>The deflection under a force, and its slope there.</summary>
    public (double DeflectionMm, double MmPerKn) At(double forceKn)
    {
        for (int i = 1; i < ForceKn.Length; i++)
        {
            if (forceKn < ForceKn[i])
                return (DeflectionMm[i - 1] + ((forceKn - ForceKn[i - 1]) * Slope(i)), Slope(i));
        }

        return (DeflectionMm[^1], 0);
    }

    /// <summary>The slope where the machine is softest.</summary>
    public double SteepestMmPerKn() => Enumerable.Range(1, ForceKn.Length - 1).Max(Slope);

    private double Slope(int upTo) => (DeflectionMm[upTo] - DeflectionMm[upTo - 1]) / (ForceKn[upTo] - ForceKn[upTo - 1]);
}
