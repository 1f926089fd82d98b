namespace Stressloop.Results;

/// <summary>The work of forming heats a specimen, which then flows more easily than at the test's temperature.</summary>
public static class FormingHeat
{
    // The rest of the work stays in the lattice.
    private const double ShareTurnedToHeat = 0.95;

    // For a specimen of about a centimetre between metal dies.
    private const double IsothermalRatePerS = 1e-3, AdiabaticRatePerS = 1;

    /// <summary>The share of the heat that stays in the specimen: none up to 0.001/s, all from 1/s, and linear in ln ε̇ between.</summary>
    public static double ShareKept(double ratePerS) => ratePerS <= IsothermalRatePerS
        ? 0
        : Math.Min(1, Math.Log(ratePerS / IsothermalRatePerS) / Math.Log(AdiabaticRatePerS / IsothermalRatePerS));

    /// <summary>An estimate of the rise at each point of a flow curve: ΔT = 0.95 · share kept · ∫ σ dε / ρc.</summary>
    /// <param name="plasticStrain">True. The first stress is taken to hold from zero to the first strain.</param>
    /// <param name="flowStressMpa">As measured, less friction.</param>
    /// <param name="ratePerS">The test's strain rate.</param>
    /// <param name="heatCapacityJCm3K">ρc, density times specific heat, in J/(cm³ K), which is MPa/K.</param>
    public static double[] RiseK(
        IReadOnlyList<double> plasticStrain, IReadOnlyList<double> flowStressMpa, double ratePerS, double heatCapacityJCm3K)
    {
        double kelvinPerMpa = ShareTurnedToHeat * ShareKept(ratePerS) / heatCapacityJCm3K;
        double[] rise = new double[plasticStrain.Count];
        double workMpa = 0, strainBefore = 0;
        for (int at = 0; at < rise.Length; at++)
        {
            double meanStress = (flowStressMpa[Math.Max(0, at - 1)] + flowStressMpa[at]) / 2;
            workMpa += meanStress * (plasticStrain[at] - strainBefore);
            strainBefore = plasticStrain[at];
            rise[at] = kelvinPerMpa * workMpa;
        }

        return rise;
    }

    /// <summary>The curve that the specimen would have given without the rise.</summary>
    /// <param name="plasticStrain">True.</param>
    /// <param name="flowStressMpa">As measured, less friction.</param>
    /// <param name="riseK">Estimated by <see cref="RiseK"/>, or measured.</param>
    /// <param name="lawMpa">A flow law at the test's rate, of strain and rise. Only its change with the rise counts.</param>
    public static double[] Isothermal(
        IReadOnlyList<double> plasticStrain, IReadOnlyList<double> flowStressMpa, IReadOnlyList<double> riseK,
        Func<double, double, double> lawMpa) =>
        [.. plasticStrain.Select((strain, at) => flowStressMpa[at] * lawMpa(strain, 0) / lawMpa(strain, riseK[at]))];
}
