using System.Numerics;
using Stressloop.Commissioning.Measuring;
using Stressloop.Config;
using Stressloop.Design.Loop;
using Stressloop.Hal;
using Stressloop.Plant;

namespace Stressloop.Commissioning.Modelling;

/// <summary>One excitation's stress beside the model's, line by line.</summary>
/// <param name="Measured">The excitation.</param>
/// <param name="Model">The model's stress.</param>
/// <param name="Spring">What a miss is measured against: <see cref="ResponseBound.SpringResponse"/>, for all rams.</param>
internal sealed record Comparison(Spectrum Measured, Complex[] Model, double[] Spring)
{
    public static Comparison Of(Spectrum measured, RigModel rig, PressResponse response, TestStand stand)
    {
        double Spring(Line line) => rig.Driven.Rams()
            * ResponseBound.SpringResponse(rig, stand.Dummy.AreaMm2, stand.Dummy.ComplianceMmPerMpa, 0, 2 * Math.PI * line.Hz);
        return new Comparison(measured, response.On(rig).StressMpa, [.. measured.Lines.Select(Spring)]);
    }

    public Complex Miss(int line) => Measured.Lines[line].StressMpa.Value - Model[line];
}

/// <summary>Turns what a model misses into a bound at each frequency.</summary>
internal static class Unexplained
{
    private const double Least = 0.01, BandRatio = 1.26, Errors = 2;
    private const int Averaged = 2;

    /// <summary>The top of a narrow peak may lie between two lines.</summary>
    private const double BetweenLines = 1.3;

    /// <summary>
    /// The main excitation counts with all that the model misses there, in size and phase. The others are further from linear, and count
    /// wherever they show more than their model does.
    /// </summary>
    public static ResponseBound Bound(IReadOnlyList<Comparison> loaded, Comparison main)
    {
        var lines = main.Measured.Lines;
        double[] shares = [.. lines.Select((_, i) => Math.Max(Missed(main, i), loaded.Max(other => Excess(other, i))))];
        var (upTo, bounds) = (new List<double>(), new List<double>());
        for (int first = 0, last; first < lines.Length; first = last + 1)
        {
            last = Array.FindLastIndex(lines, line => line.Hz <= BandRatio * lines[first].Hz);
            last = last + Averaged >= lines.Length - 1 ? lines.Length - 1 : last;
            upTo.Add(Rounding.ToDigits(last + 1 < lines.Length ? (lines[last].Hz + lines[last + 1].Hz) / 2 : lines[last].Hz, 3));
            bounds.Add(Math.Ceiling(100 * Math.Max(Least, shares[first..(last + 1)].Max())) / 100);
        }

        return new ResponseBound([.. upTo], [.. bounds]);
    }

    /// <summary>
    /// The share that the model misses beyond the noise, as a median in which every octave counts alike. It is over the lines that stand
    /// out from the noise; NaN if hardly any do.
    /// </summary>
    public static double Typical(Comparison comparison)
    {
        var lines = comparison.Measured.Lines;
        var clear = Enumerable.Range(1, lines.Length - 1).Where(i => lines[i].StressMpa.StandsOut())
            .Select(i => (
                Octaves: Math.Log2(lines[i].Hz / lines[i - 1].Hz),
                Share: Math.Max(0, comparison.Miss(i).Magnitude - (lines[i].StressMpa.Error / 2)) / comparison.Model[i].Magnitude))
            .OrderBy(line => line.Share).ToList();
        double left = clear.Sum(line => line.Octaves) / 2;
        return clear.Count < 8 ? double.NaN : clear.First(line => (left -= line.Octaves) <= 0).Share;
    }

    /// <summary>A broad miss shows in the mean of neighbouring lines, where noise does not; a narrow one must stand out by itself.</summary>
    private static double Missed(Comparison comparison, int line)
    {
        int first = Math.Max(0, line - Averaged), count = Math.Min(comparison.Model.Length, line + Averaged + 1) - first;
        var mean = Enumerable.Range(first, count).Aggregate(Complex.Zero, (sum, i) => sum + (comparison.Miss(i) / comparison.Spring[i])) / count;
        double error = comparison.Measured.Lines[line].StressMpa.Error / comparison.Spring[line];
        double alone = (comparison.Miss(line).Magnitude / comparison.Spring[line]) - (Errors * error);
        return Math.Max(mean.Magnitude + (error / Math.Sqrt(count)), BetweenLines * alone);
    }

    private static double Excess(Comparison comparison, int line)
    {
        var (value, error) = comparison.Measured.Lines[line].StressMpa;
        return (value.Magnitude - comparison.Model[line].Magnitude - ((Errors + 1) * error)) / comparison.Spring[line];
    }
}
