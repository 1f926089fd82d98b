using MathNet.Numerics.Interpolation;

namespace Stressloop.Fit.Curves;

/// <summary>True stress over true plastic strain, which rises strictly.</summary>
public sealed class FlowCurve(double[] strain, double[] stressMpa)
{
    private readonly LinearSpline line = LinearSpline.InterpolateSorted(strain, stressMpa);

    public IReadOnlyList<double> Strain => strain;

    public IReadOnlyList<double> StressMpa => stressMpa;

    public double MaxStrain => strain[^1];

    /// <summary>The curve with corrected stresses at the same strains.</summary>
    public FlowCurve With(double[] correctedMpa) => new(strain, correctedMpa);

    /// <summary>The stress at a strain; beyond the ends, the stress at the nearer one.</summary>
    public double At(double plasticStrain) => line.Interpolate(Math.Clamp(plasticStrain, strain[0], strain[^1]));

    /// <summary>The mean of the rows within <paramref name="halfWidth"/>, so that a long record's noise averages out.</summary>
    public double Around(double plasticStrain, double halfWidth)
    {
        halfWidth = Math.Min(halfWidth, Math.Min(plasticStrain - strain[0], strain[^1] - plasticStrain));
        return halfWidth > 1e-9
            ? line.Integrate(plasticStrain - halfWidth, plasticStrain + halfWidth) / (2 * halfWidth)
            : At(plasticStrain);
    }
}
