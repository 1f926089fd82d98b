namespace Stressloop.Results;

/// <summary>
/// Friction at the dies holds back the faces of a cylinder in compression, so force over area is more than the metal's flow stress.
/// By the slab method, mean pressure ≈ flow stress · (1 + μ d / 3h), with the present diameter d and height h.
/// </summary>
/// <param name="Mu">Coulomb's μ.</param>
/// <param name="AreaMm2">The initial cross-section, taken as a circle.</param>
/// <param name="HeightMm">The initial height.</param>
public sealed record DieFriction(double Mu, double AreaMm2, double HeightMm)
{
    /// <summary>Mean pressure over flow stress. At constant volume, d / h grows as exp(1.5 ε).</summary>
    public double Factor(double trueStrain)
    {
        double diameterMm = Math.Sqrt(4 * AreaMm2 / Math.PI);
        return 1 + (Mu * diameterMm / (3 * HeightMm) * Math.Exp(1.5 * trueStrain));
    }

    /// <summary>The flow stress at each point of a curve of force over the present area.</summary>
    public double[] FlowStress(IReadOnlyList<double> trueStrain, IReadOnlyList<double> trueStressMpa) =>
        [.. trueStrain.Zip(trueStressMpa, (strain, stress) => stress / Factor(strain))];
}
