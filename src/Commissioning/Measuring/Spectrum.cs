using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace Stressloop.Commissioning.Measuring;

/// <summary>A measured response per mm/s of command, and the standard error that noise, hum and distortion give it.</summary>
internal readonly record struct Measured(Complex Value, double Error)
{
    public bool StandsOut(double errors = 3) => Value.Magnitude > errors * Error;
}

/// <summary>One line of a multisine.</summary>
internal sealed record Line(double Hz, double AmplitudeMmS, Measured StressMpa, Measured PositionMm, Measured ApartMm)
{
    /// <summary>The position over the stress. Its error is only what the two do not have in common.</summary>
    public Measured MmPerMpa { get; init; }
}

/// <summary>The frequency response that one excitation showed.</summary>
internal sealed record Spectrum(double? LoadMpa, bool IsStrong, double GlideMmS, Line[] Lines)
{
    /// <summary>How many unexcited bins on each side of a line measure its error.</summary>
    private const int Neighbours = 4;

    public static Spectrum Of(ExcitationRecord record, double periodS)
    {
        int length = record.CommandMmS.Length;
        Complex[] command = Transform(record.CommandMmS), stress = Transform(record.StressStepMpa);
        Complex[] position = Transform(record.PositionStepMm), apart = Transform(record.ApartStepMm);
        int[] quiet = [.. Enumerable.Range(1, (length / 2) - 1).Except(record.Bins)];

        double Beside(int bin, Func<int, Complex> value)
        {
            int next = ~Array.BinarySearch(quiet, bin);
            return quiet[Math.Max(0, next - Neighbours)..Math.Min(quiet.Length, next + Neighbours)].Select(other => value(other).Magnitude).RootMeanSquare();
        }

        Measured Give(int bin)
        {
            var mmPerMpa = position[bin] / stress[bin];
            return new Measured(mmPerMpa, Beside(bin, other => position[other] - (mmPerMpa * stress[other])) / stress[bin].Magnitude);
        }

        Measured At(Complex[] steps, int bin)
        {
            var per = command[bin] * (Complex.FromPolarCoordinates(1, 2 * Math.PI * bin / length) - 1);
            return new Measured(steps[bin] / per, Beside(bin, other => steps[other]) / per.Magnitude);
        }

        return new Spectrum(record.LoadMpa, record.IsStrong, record.GlideMmS, [.. record.Bins.Select(bin => new Line(
            bin / (length * periodS), 2 * command[bin].Magnitude / length, At(stress, bin), At(position, bin), At(apart, bin)) { MmPerMpa = Give(bin) })]);
    }

    public static Complex[] Transform(double[] samples)
    {
        Complex[] values = [.. samples.Select(sample => new Complex(sample, 0))];
        Fourier.Forward(values, FourierOptions.NoScaling);
        return values;
    }

    /// <summary>The most stress that a line or its neighbours may give per mm/s, for sizing a stronger excitation.</summary>
    public double LargestStressNear(int line) => Lines[Math.Max(0, line - 1)..Math.Min(Lines.Length, line + 2)]
        .Max(each => (each.StressMpa.Value.Magnitude + each.StressMpa.Error) * each.Hz) / Lines[line].Hz;
}
