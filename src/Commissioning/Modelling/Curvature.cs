using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Stressloop.Commissioning.Measuring;

namespace Stressloop.Commissioning.Modelling;

/// <summary>
/// Whether a machine stiffens within one excitation. The stress is then y + β y², where y is its linear part, and the square shows between
/// the lines that were excited.
/// </summary>
internal static class Curvature
{
    /// <returns>The share by which the stiffness rises for one more MPa, 2β, and its standard error.</returns>
    public static (double PerMpa, double Error) Of(ExcitationRecord record)
    {
        int length = record.StressStepMpa.Length;
        Complex[] stress = [.. Spectrum.Transform(record.StressStepMpa)
            .Select((steps, bin) => bin == 0 ? 0 : steps / (Complex.FromPolarCoordinates(1, 2 * Math.PI * bin / length) - 1))];
        var linear = new Complex[length];
        foreach (int bin in record.Bins)
            linear[bin] = 2 * stress[bin] / length;
        Fourier.Inverse(linear, FourierOptions.NoScaling);
        var square = Spectrum.Transform([.. linear.Select(value => value.Real * value.Real)]);

        // The lowest bins are the servo's.
        int[] quiet = [.. Enumerable.Range(record.Bins[1], (length / 2) - record.Bins[1]).Except(record.Bins)];
        double power = quiet.Sum(bin => Math.Pow(square[bin].Magnitude, 2));
        double beta = quiet.Sum(bin => (stress[bin] * Complex.Conjugate(square[bin])).Real) / power;
        double scatter = quiet.Sum(bin => Math.Pow(((stress[bin] - (beta * square[bin])) * square[bin]).Magnitude, 2));
        return (2 * beta, 2 * Math.Sqrt(scatter / 2) / power);
    }
}
