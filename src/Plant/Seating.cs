namespace Stressloop.Plant;

/// <summary>
/// What the whole machine gives beyond its frame's spring, while joints and faces bed in or backlash is taken up. The curve runs straight
/// from point to point, begins at no force and no give, and is level past its end.
/// </summary>
/// <param name="ForceKn">Rising, from 0.</param>
/// <param name="GiveMm">Never falling, from 0.</param>
public sealed record Seating(double[] ForceKn, double[] GiveMm)
{
    /// <summary>From the whole machine's stiffness in stretches of force, the first of which begins at 0.</summary>
    /// <returns>The seating on top of the stiffest stretch.</returns>
    public static Seating Of(IReadOnlyList<(double UpToKn, double StiffnessKnMm)> stretches)
    {
        double stiffest = stretches.Max(stretch => stretch.StiffnessKnMm);
        double[] force = [0, .. stretches.Select(stretch => stretch.UpToKn)], give = new double[force.Length];
        for (int i = 1; i < force.Length; i++)
            give[i] = give[i - 1] + ((force[i] - force[i - 1]) * ((1 / stretches[i - 1].StiffnessKnMm) - (1 / stiffest)));
        return new Seating(force, give);
    }

    /// <summary>The give under a force, and its slope there.</summary>
    public (double GiveMm, double MmPerKn) At(double forceKn)
    {
        for (int i = 1; i < ForceKn.Length; i++)
        {
            if (forceKn < ForceKn[i])
                return (GiveMm[i - 1] + ((forceKn - ForceKn[i - 1]) * Slope(i)), Slope(i));
        }

        return (GiveMm[^1], 0);
    }

    /// <summary>The slope where the machine is softest.</summary>
    public double SteepestMmPerKn() => Enumerable.Range(1, ForceKn.Length - 1).Max(Slope);

    private double Slope(int upTo) => (GiveMm[upTo] - GiveMm[upTo - 1]) / (ForceKn[upTo] - ForceKn[upTo - 1]);
}
